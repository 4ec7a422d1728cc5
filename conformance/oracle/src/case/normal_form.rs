//! Unicode's normalization forms, straight from ICU4X.

use icu_normalizer::properties::CanonicalCombiningClassMap;
use icu_normalizer::{ComposingNormalizer, DecomposingNormalizer};
use rexam_engine::Normalization;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Form {
    Nfc,
    Nfd,
    Nfkc,
    Nfkd,
}

impl Form {
    pub const ALL: [Form; 4] = [Form::Nfc, Form::Nfd, Form::Nfkc, Form::Nfkd];

    pub fn of_the_engine(self) -> Normalization {
        match self {
            Form::Nfc => Normalization::Nfc,
            Form::Nfd => Normalization::Nfd,
            Form::Nfkc => Normalization::Nfkc,
            Form::Nfkd => Normalization::Nfkd,
        }
    }

    pub fn of_text(self, text: &str) -> String {
        match self {
            Form::Nfc => ComposingNormalizer::new_nfc().normalize(text),
            Form::Nfd => DecomposingNormalizer::new_nfd().normalize(text),
            Form::Nfkc => ComposingNormalizer::new_nfkc().normalize(text),
            Form::Nfkd => DecomposingNormalizer::new_nfkd().normalize(text),
        }
        .into_owned()
    }

    /// Bytes that are not UTF-8 stay as they are, and nothing combines across them.
    pub fn of_bytes(self, bytes: &[u8]) -> Vec<u8> {
        let chunks = bytes.utf8_chunks();
        chunks
            .flat_map(|chunk| [self.of_text(chunk.valid()).as_bytes(), chunk.invalid()].concat())
            .collect()
    }

    /// Whether the character, once decomposed, starts with one that no mark can move across.
    pub fn is_starter(self, c: char) -> bool {
        let decomposing =
            if matches!(self, Form::Nfc | Form::Nfd) { Form::Nfd } else { Form::Nfkd };
        let parts = decomposing.of_text(c.encode_utf8(&mut [0; 4]));
        parts.starts_with(|first| CanonicalCombiningClassMap::new().get_u8(first) == 0)
    }
}
