//! Defines `Replacer`, and implements it for templates, for `NoExpand` and for functions.

macro_rules! replacers {
    () => {
        /// What a match is replaced with: a template (see [`Captures::expand`]), a [`NoExpand`], or
        /// a function of the groups.
        pub trait Replacer {
            /// Appends the replacement for one match.
            fn replace_append(&mut self, captures: &Captures<'_>, out: &mut Owned);

            /// Whether it reads any group but group 0. The search is faster if not.
            fn needs_groups(&self) -> bool {
                true
            }
        }

        /// A replacement in which `$` means nothing.
        #[derive(Clone, Copy, Debug)]
        pub struct NoExpand<'t>(pub &'t Text);

        impl Replacer for NoExpand<'_> {
            fn replace_append(&mut self, _: &Captures<'_>, out: &mut Owned) {
                append(out, self.0);
            }

            fn needs_groups(&self) -> bool {
                false
            }
        }

        impl<F: FnMut(&Captures<'_>) -> T, T: AsRef<Text>> Replacer for F {
            fn replace_append(&mut self, captures: &Captures<'_>, out: &mut Owned) {
                append(out, self(captures).as_ref());
            }
        }

        $crate::api::surface::replacers::template_replacer!([] &Text);
        $crate::api::surface::replacers::template_replacer!([] Owned);
        $crate::api::surface::replacers::template_replacer!([] &Owned);
        $crate::api::surface::replacers::template_replacer!([] Cow<'_, Text>);
    };
}

macro_rules! template_replacer {
    ([$($generics:tt)*] $type:ty) => {
        impl<$($generics)*> Replacer for $type {
            fn replace_append(&mut self, captures: &Captures<'_>, out: &mut Owned) {
                captures.expand(&self[..], out);
            }

            fn needs_groups(&self) -> bool {
                AsRef::<[u8]>::as_ref(&self[..]).contains(&b'$')
            }
        }
    };
}

pub(in crate::api) use {replacers, template_replacer};
