//! Firewall rule lists as 5D solids: are two equivalent, which rules are shadowed, and how many
//! packets differ. Needs `evm-core`, `evm-bool` and `evm-measure`.

use std::ops::Range;

use evm_bool::Boolean;
use evm_core::{Error, Evm, Hyperbox};
use evm_measure::Measure;

/// The axes are source address, destination address, source port, destination port and protocol.
type Packets = Evm<u64, 5>;

const ANY_ADDRESS: Range<u64> = 0..1 << 32;
const ANY_PORT: Range<u64> = 0..1 << 16;
const ANY_PROTOCOL: Range<u64> = 0..256;
const TCP: Range<u64> = 6..7;
const UDP: Range<u64> = 17..18;

struct Rule {
    allows: bool,
    matches: Packets,
}

fn rule(allows: bool, fields: [Range<u64>; 5]) -> Result<Rule, Error> {
    let matches =
        Hyperbox::new(fields.clone().map(|field| field.start), fields.map(|field| field.end))?;
    Ok(Rule { allows, matches: matches.into() })
}

fn subnet(address: [u8; 4], prefix: u32) -> Range<u64> {
    let first = u64::from(u32::from_be_bytes(address));
    first..first + (1 << (32 - prefix))
}

/// What a list allows when the first matching rule decides, and the rules that never decide.
fn evaluate(rules: &[&Rule]) -> (Packets, Vec<usize>) {
    let (mut allowed, mut decided, mut shadowed) = (Packets::new(), Packets::new(), Vec::new());
    for (index, rule) in rules.iter().enumerate() {
        let decides = rule.matches.difference(&decided);
        if decides.is_empty() {
            shadowed.push(index);
        } else if rule.allows {
            allowed = allowed.union(&decides);
        }
        decided = decided.union(&decides);
    }
    (allowed, shadowed)
}

fn main() -> Result<(), Error> {
    let https = |from, to| rule(true, [from, to, ANY_PORT, 443..444, TCP]);
    let guests = subnet([10, 0, 13, 0], 24);
    let no_guests = rule(false, [guests, ANY_ADDRESS, ANY_PORT, ANY_PORT, ANY_PROTOCOL])?;
    let web_low = https(subnet([10, 0, 0, 0], 16), subnet([192, 0, 2, 0], 25))?;
    let web_high = https(subnet([10, 0, 0, 0], 16), subnet([192, 0, 2, 128], 25))?;
    let web = https(subnet([10, 0, 0, 0], 16), subnet([192, 0, 2, 0], 24))?;
    let lab = https(subnet([10, 0, 7, 0], 24), subnet([192, 0, 2, 0], 24))?;
    let dns = rule(true, [ANY_ADDRESS, subnet([192, 0, 2, 53], 32), ANY_PORT, 53..54, UDP])?;

    // No single rule hides the lab's, but the two before it do together.
    let (old, shadowed) = evaluate(&[&no_guests, &web_low, &web_high, &lab, &dns]);
    println!("shadowed rules: {shadowed:?}");
    assert_eq!(shadowed, [3]);

    let (tidied, _) = evaluate(&[&no_guests, &dns, &web]);
    println!("the tidied list is equivalent: {}", tidied == old);
    assert_eq!(tidied, old);

    // This order lets 256 guests reach 256 servers, from any port.
    let (reordered, _) = evaluate(&[&web, &no_guests, &dns]);
    let differing = (&old ^ &reordered).content()?;
    println!("the reordered list treats {differing} packets differently");
    assert_eq!(differing, 256 * 256 * 65_536);
    Ok(())
}

#[test]
fn gives_the_expected_answers() -> Result<(), Error> {
    main()
}
