//! SPEAR text.

use timbre_core::{ErrorKind, Partial, Partials};
use timbre_io::decode_partials;

use super::{assert_refused, written};

const BY_PARTIAL: &str = "\
par-text-partials-format
point-type time frequency amplitude
partials-count 2
partials-data
0 3 0 1
0 220 0.25 0.5 221.5 0.5 1 220 0
1 1 0.5 0.5
0.5 440 0
";

const BY_FRAME: &str = "\
par-text-frame-format
point-type index frequency amplitude
partials-count 2
frame-count 4
frame-data
0.000000 1 0 220.000000 0.250000
0.500000 2 1 440.000000 0.000000 0 221.500000 0.500000
1.000000 1 0 220.000000 0.000000
1.500000 0
";

fn sound() -> Partials {
    Partials::new(vec![
        Partial::new(vec![0.0, 0.5, 1.0], vec![220.0, 221.5, 220.0], vec![0.25, 0.5, 0.0]).unwrap(),
        Partial::new(vec![0.5], vec![440.0], vec![0.0]).unwrap(),
    ])
}

#[test]
fn text_is_written_by_partial() {
    assert_eq!(written(&sound(), "a.TXT"), BY_PARTIAL.as_bytes());
}

#[test]
fn both_layouts_are_read_however_they_were_saved() {
    for text in [BY_PARTIAL, BY_FRAME] {
        let spellings = [
            text.to_owned(),
            format!("\u{feff}{text}"),
            text.trim_end().to_owned(),
            text.replace('\n', "\r\n"),
            text.replace('\n', "\r"),
            text.replace('\n', " \n\n"),
            text.replace(' ', "\t"),
            text.replace('.', ","),
            text.replace("partials-count 2\n", ""),
        ];
        for text in spellings {
            let utf16 = |order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect();
            for bytes in [text.clone().into(), utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)] {
                let bytes: Vec<u8> = bytes;
                assert_eq!(decode_partials(&bytes).unwrap(), sound(), "{text:?}");
            }
        }
    }
}

#[test]
fn an_abrupt_end_gains_a_fade() {
    let sound = decode_partials(BY_PARTIAL.replace("440 0", "440 1").as_bytes()).unwrap();
    assert_eq!(sound.partials()[1].times_secs(), [0.499, 0.5, 0.501]);
    assert_eq!(sound.partials()[1].amplitudes(), [0.0, 1.0, 0.0]);
}

#[test]
fn mistakes_are_reported_with_line_and_field() {
    for (text, right, wrong, message) in [
        (BY_PARTIAL, "221.5", "22l.5", "line 6, field 5: expected the frequency"),
        (BY_PARTIAL, "221.5", "NaN", "line 6, field 5: expected the frequency"),
        (BY_PARTIAL, "0.25", "-12", "line 6, field 3: expected the amplitude"),
        (BY_PARTIAL, "1 220 0", "0.4 220 0", "line 6, field 7: time 0.4 follows 0.5"),
        (BY_PARTIAL, "0 3 0 1", "0 4000000000 0 1", "line 6, field 10: expected the time"),
        (BY_PARTIAL, "0 3 0 1", "0 2 0 1", "line 6, field 7: expected the end of the line"),
        (BY_PARTIAL, "0.5 440 0", "", "line 7: no line of points"),
        (BY_PARTIAL, "count 2", "count 3", "line 3, field 2: partials-count is 3"),
        (BY_PARTIAL, "time frequency", "frequency time", "line 2, field 2: expected time"),
        (BY_PARTIAL, "partials-data", "", "line 5, field 1: expected partials-data"),
        (BY_PARTIAL, "par-text", "text", "neither SDIF nor SPEAR"),
        (BY_FRAME, "2 1 440", "2 1 1e10", "line 7, field 4: expected the frequency"),
        (BY_FRAME, "2 1 440", "2 0 440", "line 7, field 6: index 0 comes twice"),
        (BY_FRAME, "2 1 440", "2 1.5 440", "line 7, field 3: expected the index"),
        (BY_FRAME, "\n1.500000 0", "", "line 4, field 2: frame-count is 4"),
    ] {
        for ending in ["\n", "\r\n", "\r"] {
            let text = text.replace(right, wrong).replace('\n', ending);
            assert_refused(text.as_bytes(), ErrorKind::Format, message);
        }
    }
}
