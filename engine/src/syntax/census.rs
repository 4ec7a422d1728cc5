//! Counts a pattern's groups ahead of parsing, for the rules that depend on what comes later.

#[derive(Clone, Copy, Default)]
pub struct Census {
    pub groups: u32,
    pub has_names: bool,
}

impl Census {
    pub fn of(pattern: &str) -> Census {
        let (mut census, mut in_class) = (Census::default(), false);
        let mut rest = pattern.as_bytes();
        while let [byte, after @ ..] = rest {
            rest = after;
            match (byte, after) {
                (b'\\', [_, after_escape @ ..]) => rest = after_escape,
                (b'[' | b']', _) => in_class = *byte == b'[',
                _ if in_class => {}
                (b'(', [b'?', b'<', b'=' | b'!', ..]) => {}
                (b'(', [b'?', b'<' | b'\'', ..] | [b'?', b'P', b'<', ..]) => {
                    census = Census { groups: census.groups + 1, has_names: true };
                }
                (b'(', [b'?', ..]) => {}
                (b'(', _) => census.groups += 1,
                _ => {}
            }
        }
        census
    }
}
