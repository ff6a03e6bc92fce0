//! Files as people save them give the same result as clean ones.

use cimple::{DecodeError, Language, MessageFormat, Output, Source, Target};

const PROGRAM: &str = "program p {\n    # Άθροισμα #\n    declare unused;\n    print(1 + 2)\n}.\n";

fn result(bytes: Vec<u8>) -> (String, Vec<u8>) {
    let source = Source::decode("p.ci", bytes).unwrap();
    let ((program, said), mut assembly) =
        (cimple::compile(&source, Language::Cimple.into()), Vec::new());
    program.unwrap().write(Output::Assembly(Target::Mips), &mut assembly).unwrap();
    (said.render(&source, MessageFormat::Human), assembly)
}

#[test]
fn every_way_of_saving_gives_the_same_messages_and_code() {
    // On the line of the warning, so that the message shows how it was decoded.
    let program = PROGRAM.replace("#\n", "#");
    let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(order).collect::<Vec<u8>>()
    };
    let marked = format!("\u{FEFF}{program}");
    let variants = [
        marked.clone().into_bytes(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked.replace('\n', "\r\n"), u16::to_be_bytes),
        utf16(&program, u16::to_le_bytes),
        utf16(&program, u16::to_be_bytes),
        encoding_rs::WINDOWS_1253.encode(&program).0.into(),
        encoding_rs::ISO_8859_7.encode(&program).0.into(),
        program.replace('\n', "\r\n").into(),
        program.replace('\n', "\r").into(),
        program.trim_end().into(),
        format!("{program}\x1A").into(),
    ];
    let clean = result(program.into());
    assert!(clean.0.contains("Άθροισμα"));
    for (index, variant) in variants.into_iter().enumerate() {
        assert_eq!(result(variant), clean, "variant {index}");
    }
    assert_eq!(result(PROGRAM.replace("    ", "\t").into()).1, result(PROGRAM.into()).1);
}

#[test]
fn what_is_not_source_text_is_refused() {
    let refusal = |bytes: &[u8]| Source::decode("p.ci", bytes).err();
    assert_eq!(refusal(b"\x7FELF\x02\x01\x01\0\0\0\0\0"), Some(DecodeError::Binary));
    assert_eq!(refusal(b"\xFF\xFE\0\0p\0\0\0"), Some(DecodeError::Utf32));
    assert_eq!(refusal(&vec![b' '; Source::MAX_BYTES + 1]), Some(DecodeError::TooLarge));
    assert_eq!(refusal(&vec![b' '; Source::MAX_BYTES]), None);
}

#[test]
fn input_may_have_a_byte_order_mark_or_be_in_utf16() {
    let source =
        Source::decode("p", "program p { declare a, b; input(a); input(b); print(a + b) }.")
            .unwrap();
    let program = cimple::compile(&source, Language::Cimple.into()).0.unwrap();
    let mut assembly = Vec::new();
    program.write(cimple::Output::Assembly(cimple::Target::Mips), &mut assembly).unwrap();
    let assembly = Source::decode("p.asm", assembly).unwrap();
    let executable = cimple::assemble(&assembly, None).0.unwrap();

    let numbers = "-12\r\n54\r\n";
    let marked = format!("\u{FEFF}{numbers}");
    let inputs: [Vec<u8>; 5] = [
        marked.clone().into(),
        "\u{FEFF}-12\r\n\u{FEFF}54".into(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        numbers.encode_utf16().flat_map(u16::to_le_bytes).collect(),
    ];
    for input in inputs {
        let mut printed = Vec::new();
        program.run(None, &mut input.as_slice(), &mut printed).unwrap();
        let mut rest = input.as_slice();
        executable
            .run_on(&mut cimple::Console::new(&mut rest, &mut printed, &mut std::io::sink()))
            .unwrap();
        assert_eq!(printed, b"42\n42\n", "{input:?}");
    }
}

#[test]
#[ignore = "needs a C compiler: use tests/run"]
fn the_c_output_skips_a_byte_order_mark() {
    let text = "program p { declare a; input(a); print(a) }.";
    let c = crate::support::build(text, Language::Cimple, cimple::Output::C, false).0;
    let runs = crate::support::runners::run_c(&c, &["\u{FEFF}7\r\n", "\u{FEFE}7"]);
    assert_eq!((runs[0].stdout.as_str(), runs[1].status), ("7\n", 3));
}
