//! Counts a pattern's groups ahead of parsing, for the rules that depend on what comes later.

#[derive(Clone, Copy, Default)]
pub struct GroupCensus {
    pub groups: u32,
    pub has_names: bool,
}

impl GroupCensus {
    pub fn of(pattern: &str) -> GroupCensus {
        let (mut census, mut in_class) = (GroupCensus::default(), false);
        let mut rest = pattern.as_bytes();
        while let [byte, after @ ..] = rest {
            rest = after;
            match (byte, after) {
                (b'\\', [_, after_escape @ ..]) => rest = after_escape,
                (b'[' | b']', _) => in_class = *byte == b'[',
                _ if in_class => {}
                (b'(', [b'?', b'<', b'=' | b'!', ..]) => {}
                (b'(', [b'?', b'<' | b'\'', ..] | [b'?', b'P', b'<', ..]) => {
                    census = GroupCensus { groups: census.groups + 1, has_names: true };
                }
                (b'(', [b'?', ..]) => {}
                (b'(', _) => census.groups += 1,
                _ => {}
            }
        }
        census
    }
}
