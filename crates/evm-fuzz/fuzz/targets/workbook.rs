#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    evm_fuzz::workbook(bytes);
});
