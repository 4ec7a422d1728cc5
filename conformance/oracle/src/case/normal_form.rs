//! Unicode's normalization forms, straight from ICU4X.

use icu_normalizer::properties::CanonicalCombiningClassMap;
use icu_normalizer::{ComposingNormalizer, DecomposingNormalizer};
use rexam_engine::Normalization;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum NormalForm {
    Nfc,
    Nfd,
    Nfkc,
    Nfkd,
}

impl NormalForm {
    pub const ALL: [NormalForm; 4] =
        [NormalForm::Nfc, NormalForm::Nfd, NormalForm::Nfkc, NormalForm::Nfkd];

    pub fn of_the_engine(self) -> Normalization {
        match self {
            NormalForm::Nfc => Normalization::Nfc,
            NormalForm::Nfd => Normalization::Nfd,
            NormalForm::Nfkc => Normalization::Nfkc,
            NormalForm::Nfkd => Normalization::Nfkd,
        }
    }

    pub fn of_text(self, text: &str) -> String {
        match self {
            NormalForm::Nfc => ComposingNormalizer::new_nfc().normalize(text),
            NormalForm::Nfd => DecomposingNormalizer::new_nfd().normalize(text),
            NormalForm::Nfkc => ComposingNormalizer::new_nfkc().normalize(text),
            NormalForm::Nfkd => DecomposingNormalizer::new_nfkd().normalize(text),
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
        let decomposing = if matches!(self, NormalForm::Nfc | NormalForm::Nfd) {
            NormalForm::Nfd
        } else {
            NormalForm::Nfkd
        };
        let parts = decomposing.of_text(c.encode_utf8(&mut [0; 4]));
        parts.starts_with(|first| CanonicalCombiningClassMap::new().get_u8(first) == 0)
    }
}
