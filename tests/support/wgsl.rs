//! Checks on WGSL source that need no device. The library and the program include it by path.

use naga::back::{hlsl, msl, spv};
use naga::valid::{Capabilities, ValidationFlags, Validator};

fn parse(source: &str) -> naga::Module {
    naga::front::wgsl::parse_str(source)
        .unwrap_or_else(|error| panic!("{}", error.emit_to_string(source)))
}

/// The module is valid with no optional capability, and becomes SPIR-V, MSL and HLSL.
pub fn assert_translates(name: &str, source: &str) {
    let module = parse(source);
    let info = Validator::new(ValidationFlags::all(), Capabilities::empty())
        .validate(&module)
        .unwrap_or_else(|error| panic!("{name}: {}", error.emit_to_string(source)));
    assert!(!module.entry_points.is_empty(), "{name} has no entry point");

    spv::write_vec(&module, &info, &spv::Options::default(), None)
        .unwrap_or_else(|error| panic!("{name} to SPIR-V: {error}"));

    let options = msl::Options { lang_version: (2, 2), ..Default::default() };
    let (_, translated) = msl::write_string(&module, &info, &options, &Default::default())
        .unwrap_or_else(|error| panic!("{name} to MSL: {error}"));
    assert!(translated.entry_point_names.iter().all(Result::is_ok), "{name} to MSL");

    let translated =
        hlsl::Writer::new(&mut String::new(), &Default::default(), &Default::default())
            .write(&module, &info, None)
            .unwrap_or_else(|error| panic!("{name} to HLSL: {error}"));
    assert!(translated.entry_point_names.iter().all(Result::is_ok), "{name} to HLSL");
}

/// The size of a struct, and the name and offset of each member.
pub fn layout(source: &str, name: &str) -> (usize, Vec<(String, usize)>) {
    let module = parse(source);
    let found = module.types.iter().find(|(_, found)| found.name.as_deref() == Some(name));
    let Some(naga::TypeInner::Struct { members, span }) = found.map(|(_, found)| &found.inner)
    else {
        panic!("there is no struct {name}");
    };
    let member =
        |member: &naga::StructMember| (member.name.clone().unwrap(), member.offset as usize);
    (*span as usize, members.iter().map(member).collect())
}

/// `assert_layout!(source, Name { field, .. })`, with this module in scope as `wgsl`: the Rust and
/// WGSL structs of that name have the same size, and all the WGSL members at the same offsets.
macro_rules! assert_layout {
    ($source:expr, $name:ident { $($field:ident),+ $(,)? }) => {
        let fields = vec![$((stringify!($field).to_owned(), std::mem::offset_of!($name, $field))),+];
        assert_eq!(wgsl::layout($source, stringify!($name)), (size_of::<$name>(), fields));
    };
}
pub(crate) use assert_layout;
