//! Excel workbooks, put together part by part.

/// A workbook of these sheets, each a name and rows of cells. A cell is a number, text, empty, or
/// `=` and the saved result of a formula.
pub fn workbook(sheets: &[(&str, &str)]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    let mut add = |name: &str, text: String| {
        archive.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        std::io::Write::write_all(&mut archive, text.as_bytes()).unwrap();
    };
    let (mut listed, mut links) = (String::new(), String::new());
    const KIND: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    for (id, (name, rows)) in sheets.iter().enumerate() {
        let row = |(row, number): (&str, usize)| {
            let cell = |(field, column): (&str, char)| match field.parse::<f64>() {
                _ if field.is_empty() => String::new(),
                _ if let Some(saved) = field.strip_prefix('=') => {
                    format!(r#"<c r="{column}{number}"><f>A1</f><v>{saved}</v></c>"#)
                }
                Ok(_) => format!(r#"<c r="{column}{number}"><v>{field}</v></c>"#),
                Err(_) => {
                    format!(r#"<c r="{column}{number}" t="inlineStr"><is><t>{field}</t></is></c>"#)
                }
            };
            format!(
                r#"<row r="{number}">{}</row>"#,
                row.split(',').zip('A'..).map(cell).collect::<String>()
            )
        };
        let rows: String = rows.lines().zip(1..).map(row).collect();
        add(
            &format!("xl/worksheets/{id}.xml"),
            format!("<worksheet><sheetData>{rows}</sheetData></worksheet>"),
        );
        listed += &format!(r#"<sheet name="{name}" sheetId="{id}" r:id="s{id}"/>"#);
        links += &format!(
            r#"<Relationship Id="s{id}" Type="{KIND}/worksheet" Target="worksheets/{id}.xml"/>"#
        );
    }
    add(
        "xl/workbook.xml",
        format!(r#"<workbook xmlns:r="{KIND}"><sheets>{listed}</sheets></workbook>"#),
    );
    add("xl/_rels/workbook.xml.rels", format!("<Relationships>{links}</Relationships>"));
    let root =
        format!(r#"<Relationship Id="a" Type="{KIND}/officeDocument" Target="xl/workbook.xml"/>"#);
    add("_rels/.rels", format!("<Relationships>{root}</Relationships>"));
    archive.finish().unwrap().into_inner()
}
