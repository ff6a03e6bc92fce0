fn main() {
    // A visitor recurses as deep as a program nests, and WebAssembly's usual stack is only 1 MB.
    if std::env::var("CARGO_CFG_TARGET_FAMILY").is_ok_and(|family| family == "wasm") {
        println!("cargo::rustc-link-arg=-zstack-size={}", 16 << 20);
    }
}
