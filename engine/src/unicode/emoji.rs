//! The properties of strings, which are the kinds of emoji.

use super::Property;
use super::set::Set;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum EmojiKind {
    Any,
    Basic,
    Keycap,
    Flag,
    Modified,
    Tagged,
    Joined,
}

impl EmojiKind {
    pub fn named(name: &str) -> Option<EmojiKind> {
        Some(match name {
            "RGI_Emoji" => EmojiKind::Any,
            "Basic_Emoji" => EmojiKind::Basic,
            "Emoji_Keycap_Sequence" => EmojiKind::Keycap,
            "RGI_Emoji_Flag_Sequence" => EmojiKind::Flag,
            "RGI_Emoji_Modifier_Sequence" => EmojiKind::Modified,
            "RGI_Emoji_Tag_Sequence" => EmojiKind::Tagged,
            "RGI_Emoji_ZWJ_Sequence" => EmojiKind::Joined,
            _ => return None,
        })
    }

    fn of(emoji: &str) -> EmojiKind {
        match emoji.chars().next_back() {
            _ if emoji.contains('\u{200D}') => EmojiKind::Joined,
            Some('\u{20E3}') => EmojiKind::Keycap,
            Some('\u{1F1E6}'..='\u{1F1FF}') => EmojiKind::Flag,
            Some('\u{1F3FB}'..='\u{1F3FF}') => EmojiKind::Modified,
            Some('\u{E007F}') => EmojiKind::Tagged,
            _ => EmojiKind::Basic,
        }
    }

    /// The members that are one character.
    pub fn characters(self) -> Set {
        if !matches!(self, EmojiKind::Any | EmojiKind::Basic) {
            return Set::empty();
        }
        let set = |name| Property::binary(name).map_or_else(Set::empty, Property::set);
        set("emojipresentation").difference(&set("regionalindicator"))
    }

    /// The other members.
    pub fn strings(self) -> impl Iterator<Item = &'static str> {
        let with_tones =
            |emoji: &'static emojis::Emoji| emoji.skin_tones().into_iter().flatten().chain([emoji]);
        let all = emojis::iter().flat_map(with_tones).map(emojis::Emoji::as_str);
        all.filter(move |emoji| {
            emoji.chars().count() > 1 && (self == EmojiKind::Any || self == EmojiKind::of(emoji))
        })
    }
}
