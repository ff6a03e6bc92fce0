//! The compiler as a WebAssembly module, for the page's workers.

use wasm_bindgen::prelude::{JsError, wasm_bindgen};

#[wasm_bindgen]
#[derive(Default)]
pub struct Page(cimple::unstable::Page);

#[wasm_bindgen]
impl Page {
    #[wasm_bindgen(constructor)]
    pub fn new() -> Self {
        Self::default()
    }

    /// Answers one request. Both are JSON.
    pub fn answer(&mut self, request: &str) -> String {
        self.0.answer(request)
    }
}

/// The text of a file in any encoding that the compiler reads.
#[wasm_bindgen]
pub fn decode(bytes: Vec<u8>) -> Result<String, JsError> {
    cimple::unstable::decode(bytes).map_err(|cause| JsError::new(&cause))
}
