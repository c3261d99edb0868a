//! Compiles the bridge against the headers of the CaDiCaL that the `cadical` crate builds.

use std::env;
use std::path::{Path, PathBuf};

const BRIDGE: &str = "src/cadical/bridge.cpp";
const CRATE: &str = "cadical-0.1.16";
const OVERRIDE: &str = "ESSENCE_CADICAL_CRATE";

/// The crate does not say where it is, so these are the places where Cargo puts it.
fn places() -> Vec<PathBuf> {
    let variable = |name| env::var_os(name).map(PathBuf::from);
    let home = variable("CARGO_HOME").or_else(|| Some(env::home_dir()?.join(".cargo")));
    let registries = home.into_iter().flat_map(|home| home.join("registry/src").read_dir());
    let fetched = registries.flatten().flatten().map(|registry| registry.path().join(CRATE));
    let near = ["CARGO_MANIFEST_DIR", "OUT_DIR"].into_iter().filter_map(variable);
    let near = near.flat_map(|path| path.ancestors().map(Path::to_owned).collect::<Vec<_>>());
    let vendored = near
        .flat_map(|folder| [folder.join("vendor"), folder])
        .flat_map(|folder| [folder.join(CRATE), folder.join("cadical")]);
    variable(OVERRIDE).into_iter().chain(fetched).chain(vendored).collect()
}

fn main() {
    println!("cargo:rerun-if-changed={BRIDGE}");
    println!("cargo:rerun-if-env-changed={OVERRIDE}");
    let is_ours = |place: &PathBuf| {
        std::fs::read_to_string(place.join("cadical/VERSION")).is_ok_and(|it| it.trim() == "1.9.5")
    };
    let Some(place) = places().into_iter().find(is_ours) else {
        return println!("cargo::error=cannot find {CRATE}: set {OVERRIDE} to its source folder");
    };
    let mut build = cc::Build::new();
    // The same as the crate's, since they decide which fields there are.
    for name in ["NBUILD", "NUNLOCKED", "NTRACING", "QUIET", "NDEBUG"] {
        build.define(name, None);
    }
    build.cpp(true).std("c++17").warnings(false).opt_level(2).include(place.join("cadical/src"));
    if build.get_compiler().is_like_clang() {
        build.cpp_set_stdlib("c++");
    }
    // The `cadical` crate links the C++ library.
    build.cpp_link_stdlib(None).file(BRIDGE).compile("bridge");
}
