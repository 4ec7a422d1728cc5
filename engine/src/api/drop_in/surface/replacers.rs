//! Defines `Replacer`, and implements it for templates, for `NoExpand` and for functions.

macro_rules! replacers {
    () => {
        /// What a match is replaced with: a template (see [`Captures::expand`]), a [`NoExpand`], or
        /// a function of the groups.
        pub trait Replacer {
            /// Appends the replacement for one match.
            fn replace_append(&mut self, captures: &Captures<'_>, out: &mut Owned);

            /// The replacement, if it is the same for every match. No groups are sought then.
            fn no_expansion(&mut self) -> Option<Cow<'_, Text>> {
                None
            }

            /// Lends it to one call, so that it can be used again afterwards.
            fn by_ref(&mut self) -> ReplacerRef<'_, Self> {
                ReplacerRef(self)
            }
        }

        /// What [`Replacer::by_ref`] returns.
        #[derive(Debug)]
        pub struct ReplacerRef<'r, R: ?Sized>(&'r mut R);

        impl<R: Replacer + ?Sized> Replacer for ReplacerRef<'_, R> {
            fn replace_append(&mut self, captures: &Captures<'_>, out: &mut Owned) {
                self.0.replace_append(captures, out);
            }

            fn no_expansion(&mut self) -> Option<Cow<'_, Text>> {
                self.0.no_expansion()
            }
        }

        /// A replacement in which `$` means nothing.
        #[derive(Clone, Debug)]
        pub struct NoExpand<'t>(pub &'t Text);

        impl Replacer for NoExpand<'_> {
            fn replace_append(&mut self, _: &Captures<'_>, out: &mut Owned) {
                append(out, self.0);
            }

            fn no_expansion(&mut self) -> Option<Cow<'_, Text>> {
                Some(Cow::Borrowed(self.0))
            }
        }

        impl<F: FnMut(&Captures<'_>) -> T, T: AsRef<Text>> Replacer for F {
            fn replace_append(&mut self, captures: &Captures<'_>, out: &mut Owned) {
                append(out, self(captures).as_ref());
            }
        }

        $crate::api::drop_in::surface::replacers::template_replacer!([] &Text);
        $crate::api::drop_in::surface::replacers::template_replacer!([] Owned);
        $crate::api::drop_in::surface::replacers::template_replacer!([] &Owned);
        $crate::api::drop_in::surface::replacers::template_replacer!([] Cow<'_, Text>);
        $crate::api::drop_in::surface::replacers::template_replacer!([] &Cow<'_, Text>);
    };
}

macro_rules! template_replacer {
    ([$($generics:tt)*] $type:ty) => {
        impl<$($generics)*> Replacer for $type {
            fn replace_append(&mut self, captures: &Captures<'_>, out: &mut Owned) {
                captures.expand(&self[..], out);
            }

            fn no_expansion(&mut self) -> Option<Cow<'_, Text>> {
                let template = &self[..];
                let has_dollar = AsRef::<[u8]>::as_ref(template).contains(&b'$');
                (!has_dollar).then_some(Cow::Borrowed(template))
            }
        }
    };
}

pub(in crate::api::drop_in) use {replacers, template_replacer};
