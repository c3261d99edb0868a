fn main() {
    let bridge = "src/cadical/bridge.cpp";
    println!("cargo:rerun-if-changed={bridge}");
    // The bridge uses no C++ library of its own, and the `cadical` crate links the one it needs.
    cc::Build::new().cpp(true).std("c++17").cpp_link_stdlib(None).file(bridge).compile("bridge");
}
