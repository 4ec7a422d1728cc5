//! The macros that define libFuzzer targets.

/// Defines a [cargo-fuzz] target that holds a Rust engine against the model.
///
/// The argument is an expression that makes the [`Subject`](crate::Subject). The target gets rexam's
/// mutator, keeps the inputs that reach new code in that subject, and stops at its first wrong
/// answer or panic, which it minimizes. The fuzz crate must also depend on `libfuzzer-sys`.
///
/// ```text
/// #![no_main]
/// rexam::fuzz_target!(my_engine::MySubject);
/// ```
///
/// [cargo-fuzz]: https://github.com/rust-fuzz/cargo-fuzz
#[macro_export]
macro_rules! fuzz_target {
    ($subject:expr $(,)?) => {
        $crate::define_differential_target!($crate::internals::guided::start_outside($subject));
    };
}

/// Defines libFuzzer's entry points, for a target that `$start` sets up.
#[doc(hidden)]
#[macro_export]
macro_rules! define_differential_target {
    ($start:expr) => {
        $crate::define_text_input!();

        ::libfuzzer_sys::fuzz_target!(init: $start, |input: TextInput<'_>| -> ::libfuzzer_sys::Corpus {
            if $crate::internals::guided::run(input.0) {
                ::libfuzzer_sys::Corpus::Keep
            } else {
                ::libfuzzer_sys::Corpus::Reject
            }
        });

        ::libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
            $crate::internals::guided::mutate(data, size, max_size, seed)
        });
    };
}

/// Defines `TextInput`: the bytes of an input, which cargo-fuzz then shows as the text that they are.
#[doc(hidden)]
#[macro_export]
macro_rules! define_text_input {
    () => {
        struct TextInput<'a>(&'a [u8]);

        const _: () = {
            use ::libfuzzer_sys::arbitrary::{Arbitrary, Result, Unstructured};

            impl<'a> Arbitrary<'a> for TextInput<'a> {
                fn arbitrary(bytes: &mut Unstructured<'a>) -> Result<Self> {
                    bytes.bytes(bytes.len()).map(TextInput)
                }
            }

            impl ::std::fmt::Debug for TextInput<'_> {
                fn fmt(&self, f: &mut ::std::fmt::Formatter<'_>) -> ::std::fmt::Result {
                    f.write_str(&$crate::internals::guided::as_text(self.0))
                }
            }
        };
    };
}
