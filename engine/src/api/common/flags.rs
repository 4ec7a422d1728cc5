//! Defines the setters of the flags that every builder has.

macro_rules! switches {
    ($($(#[$doc:meta])* $name:ident => $flag:ident,)*) => {$(
        $(#[$doc])*
        pub fn $name(&mut self, yes: bool) -> &mut Self {
            self.0.options.flags.set($crate::dialect::options::Flag::$flag, yes);
            self
        }
    )*};
}

macro_rules! flags {
    () => {
        $crate::api::common::flags::switches! {
            /// Sets the `i` flag: letters match in either case.
            case_insensitive => CaseInsensitive,
            /// Sets the `m` flag: `^` and `$` match at each line.
            multi_line => MultiLine,
            /// Sets the `s` flag: `.` matches line terminators too.
            dot_matches_new_line => DotAll,
            /// Sets the `U` flag: `a*` is lazy and `a*?` greedy.
            swap_greed => SwapGreed,
            /// Sets the `x` flag: white space and `#` comments are ignored.
            ignore_whitespace => Extended,
            /// Sets the `u` flag: classes, case and word boundaries follow Unicode.
            unicode => Unicode,
            /// Sets the `R` flag: `\r`, `\n` and `\r\n` each end a line.
            crlf => Crlf,
        }

        /// Sets the byte that ends a line, for `.` and for `^` and `$` under the `m` flag.
        pub fn line_terminator(&mut self, byte: u8) -> &mut Self {
            self.0.options.line_terminator = byte;
            self
        }
    };
}

pub(in crate::api) use {flags, switches};
