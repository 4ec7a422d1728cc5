//! A haystack or a result in the subject protocol: a string, which may have lone surrogates, or an
//! array of bytes.

use std::fmt::{self, Write};

use serde::de::{self, Deserialize, Deserializer, SeqAccess, Visitor};
use serde::ser::{self, Serialize, Serializer};
use serde_json::value::RawValue;

use crate::case::surrogates;

pub struct WireText {
    pub bytes: Vec<u8>,
    pub is_array: bool,
}

impl Serialize for WireText {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if let (Ok(text), false) = (str::from_utf8(&self.bytes), self.is_array) {
            return text.serialize(serializer);
        }
        let Some(units) = surrogates::to_utf16(&self.bytes).filter(|_| !self.is_array) else {
            return self.bytes.serialize(serializer);
        };
        let mut json = String::from('"');
        units
            .iter()
            .try_for_each(|unit| write!(json, "\\u{unit:04x}"))
            .map_err(ser::Error::custom)?;
        RawValue::from_string(json + "\"").map_err(ser::Error::custom)?.serialize(serializer)
    }
}

struct TextVisitor;

impl<'de> Visitor<'de> for TextVisitor {
    type Value = WireText;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a string, or an array of bytes")
    }

    /// `serde_json` reads a string as bytes with its lone surrogates, and does not check the rest.
    fn visit_bytes<E: de::Error>(self, bytes: &[u8]) -> Result<WireText, E> {
        if str::from_utf8(bytes).is_err() && surrogates::to_utf16(bytes).is_none() {
            return Err(E::custom("a string is not UTF-8"));
        }
        Ok(WireText { bytes: bytes.to_vec(), is_array: false })
    }

    fn visit_seq<A: SeqAccess<'de>>(self, items: A) -> Result<WireText, A::Error> {
        let bytes = Vec::deserialize(de::value::SeqAccessDeserializer::new(items))?;
        Ok(WireText { bytes, is_array: true })
    }
}

impl<'de> Deserialize<'de> for WireText {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<WireText, D::Error> {
        deserializer.deserialize_bytes(TextVisitor)
    }
}
