//! The compiler as a WebAssembly module, for the page's workers.

use wasm_bindgen::prelude::{JsError, wasm_bindgen};

/// Answers one request. Both are JSON.
#[wasm_bindgen]
pub fn answer(request: &str) -> String {
    cimple::unstable::answer(request)
}

/// The text of a file in any encoding that the compiler reads.
#[wasm_bindgen]
pub fn decode(bytes: Vec<u8>) -> Result<String, JsError> {
    cimple::unstable::decode(bytes).map_err(|cause| JsError::new(&cause))
}
