//! Any file. The format is told from the content, so the seeds decide which parser is tried.
#![no_main]

use casteljau::formats::{self, ModelFormat};
use libfuzzer_sys::{fuzz_mutator, fuzz_target, fuzzer_mutate};

fuzz_target!(|bytes: &[u8]| match formats::open_from(bytes) {
    Ok(document) => {
        let mut saved = Vec::new();
        formats::write_model(&document.model, ModelFormat::Json, &mut saved).unwrap();
        assert!(
            document.model.shapes().is_empty()
                || formats::read(&saved).unwrap().model == document.model
        );
        for format in [ModelFormat::Bpt, ModelFormat::Obj, ModelFormat::Svg] {
            let _ = formats::write_model(&document.model, format, std::io::sink());
        }
        if let Some(brep) = &document.brep {
            casteljau_fuzz::mesh_brep(brep, bytes.iter().map(|&byte| usize::from(byte)).sum());
        }
    }
    Err(error) => assert!(!error.to_string().contains(char::is_control), "{error:?}"),
});

// Half the time a number takes the place of another, which gets past the syntax. The line keeps its
// length if it can, as IGES needs.
fuzz_mutator!(|bytes: &mut [u8], size: usize, most: usize, seed: u32| {
    const ODD: [&str; 12] =
        ["0", "1", "2", "-1", "0.", "-1.", ".5", "1E9", "1E-9", "1E29", "1E-99", "9999"];
    let mut random = fastrand::Rng::with_seed(seed.into());
    let is_numeric = |byte: &u8| byte.is_ascii_digit() || b".-".contains(byte);
    let mut number = || {
        let from = random.usize(..=size);
        let inside = from + bytes[from..size].iter().position(u8::is_ascii_digit)?;
        let before = bytes[..inside].iter().rev().take_while(|byte| is_numeric(byte)).count();
        Some(
            inside - before
                ..inside + bytes[inside..size].iter().take_while(|byte| is_numeric(byte)).count(),
        )
    };
    let (Some(old), Some(other), true) = (number(), number(), random.bool()) else {
        return fuzzer_mutate(bytes, size, most);
    };
    let mut new =
        if random.bool() { &bytes[other] } else { ODD[random.usize(..ODD.len())].as_bytes() }
            .to_vec();
    new.resize(new.len().max(old.len()), b' ');
    let mut text = bytes[..size].to_vec();
    let padding = text[old.end..].iter().take(72).take_while(|&&byte| byte != b'\n');
    if let Some(at) =
        padding.copied().collect::<Vec<_>>().windows(6).position(|run| run == b"      ")
    {
        text.drain(old.end + at..old.end + at + (new.len() - old.len()).min(5));
    }
    text.splice(old, new);
    text.truncate(most);
    bytes[..text.len()].copy_from_slice(&text);
    text.len()
});
