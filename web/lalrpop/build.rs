fn main() {
    if std::env::var("CARGO_CFG_TARGET_FAMILY").is_ok_and(|family| family == "wasm") {
        println!("cargo::rustc-link-arg=-zstack-size={}", 8 << 20);
        // The same limit as on the command line.
        println!("cargo::rustc-link-arg=--max-memory={}", 1 << 30);
    }
}
