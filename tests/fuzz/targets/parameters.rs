//! Any bytes as a parameter file. What is accepted must be written and read back.
#![no_main]

use std::sync::{Arc, LazyLock};
use std::time::Duration;

use essence_lang::check::check_spec;
use essence_lang::control::{Control, Halt};
use essence_lang::params::{Format, Parameters, instantiate, write_parameters};
use essence_lang::source::{Sources, decode};
use essence_lang::spec::Spec;

static SPEC: LazyLock<(Sources, Arc<Spec>)> = LazyLock::new(|| {
    let mut sources = Sources::default();
    let file = sources.add("every-type.essence", include_str!("every-type.essence"));
    let spec = check_spec(&sources, &[file]).unwrap().0;
    (sources, Arc::new(spec))
});

/// The values in each format, or else the errors. `None` if time runs out.
fn written(text: &str) -> Option<Result<[String; 3], String>> {
    let (mut sources, mut parameters) = (SPEC.0.clone(), Parameters::default());
    let control = Control::default().within(Duration::from_millis(200));
    parameters.files.push(sources.add("values", text));
    // A short file gets further when it need not give every parameter.
    for id in parameters.missing(&SPEC.1, &sources) {
        let name = &SPEC.1.declaration(id).name;
        parameters.set(&mut sources, name, if &**name == "n" { "2" } else { "[]" });
    }
    match instantiate(SPEC.1.clone(), &parameters, &mut sources, &control) {
        Ok((instance, _)) => {
            let formats = [Format::Essence, Format::Yaml, Format::Json];
            Some(Ok(formats.map(|format| write_parameters(&instance, format))))
        }
        Err(Halt::Failed(errors)) => {
            Some(Err(errors.iter().map(|error| error.to_text(&sources)).collect()))
        }
        Err(_) => None,
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some(Ok(texts)) = written(&decode(bytes)) else { return };
    if let Some(again) = written(&texts[bytes.len() % 3]) {
        assert_eq!(again, Ok(texts));
    }
});
