//! The table of constructs that composed patterns are made of.
//!
//! It is the same for every dialect. A spelling that a dialect refuses, or reads as something else,
//! drops out when its [`Repertoire`](super::repertoire::Repertoire) is made.

/// In a spelling: a place for other constructs.
pub const HOLE: char = '_';
/// The literal that all parts of a pattern share, so that they compete for the same text.
pub const SHARED: char = '@';
/// A second literal.
pub const OTHER: char = '%';
/// The number of the group that the construct reads.
pub const GROUP_READ: char = '#';
/// The number of the group that the construct has just opened.
pub const OWN_GROUP: char = ';';

/// Defines each construct with its spellings, which spaces part. The plainest comes first.
macro_rules! constructs {
    ($($variant:ident = $spellings:literal;)*) => {
        /// A leaf, or a container with holes. A quantifier is a container.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Construct {
            $($variant,)*
        }

        impl Construct {
            pub const ALL: &[Construct] = &[$(Construct::$variant,)*];

            pub fn spellings(self) -> impl Iterator<Item = &'static str> {
                match self {
                    $(Construct::$variant => $spellings,)*
                }
                .split(' ')
            }
        }
    };
}

constructs! {
    Literal = "@ @ @ %";
    Empty = "(?:)";
    Dot = r". . . \N \O";
    Class = r"[@%] [@] [@%z] [@-@] [@\d] [%\w]";
    NegatedClass = r"[^%] [^@] [^@%] [^%\s] [^\w\W]";
    SetOperation = r"[@%&&@] [\w--%] [@~~[@%]] [@[%]] (?[[@%]-[%]]) (?[![%]])";
    PosixClass = "[[:alpha:]] [[:lower:]] [[:upper:]] [[:word:]] [[:^digit:]] [[:^lower:]]";
    Property = r"\p{Ll} \p{Lu} \pL \P{Lu} \P{Ll} \p{Latin} \p{Any} \P{Any}";
    Word = r"\w";
    DigitOrSpace = r"\d \s";
    NegatedPerlClass = r"\D \S \W";
    ExtraClass = r"\h \H \v \V";
    Newline = r"\R";
    Grapheme = r"\X";

    Caret = "^";
    Dollar = "$";
    TextStart = r"\A";
    TextEnd = r"\z \Z";
    SoftEnd = r"\Z";
    SearchStart = r"\G";
    Keep = r"\K";
    Boundary = r"\b";
    NonBoundary = r"\B";
    WordStart = r"\< \b{start} \b{start-half} [[:<:]]";
    WordEnd = r"\> \b{end} \b{end-half} [[:>:]]";

    Backref = r"\#";
    Call = r"(?#) \g<#>";
    WholeCall = r"(?R) \g<0>";

    Accept = "(*ACCEPT)";
    Fail = "(*FAIL)";
    Commit = "(*COMMIT) (*COMMIT) (*COMMIT:m)";
    Prune = "(*PRUNE) (*PRUNE) (*PRUNE:m)";
    Skip = "(*SKIP) (*SKIP) (*SKIP:m)";
    Then = "(*THEN) (*THEN) (*THEN:m)";
    Mark = "(*MARK:m) (*MARK:m) (*MARK:n)";

    SetCaseless = "(?i) (?i) (?i) (?-i)";
    SetLines = "(?m) (?s) (?ms) (?mR)";
    SetOtherFlag = "(?U) (?U) (?-u) (?a) (?x) (?r)";
    Caseless = "(?i:_) (?i:_) (?i:_) (?-i:_)";
    Lines = "(?m:_) (?s:_) (?ms:_) (?mR:_)";
    OtherFlag = "(?U:_) (?U:_) (?-u:_) (?a:_) (?x:_) (?r:_)";

    Group = "(?:_)";
    Capture = "(_) (_) (_) (?P<n;>_)";
    ReferencedGroup = "(_)";
    TestedGroup = "(_)";
    CalledGroup = "(_)";
    ScannedGroup = "(_)";
    Atomic = "(?>_)";
    BranchReset = "(?|_|(@)) (?|(@)|_) (?|_|_)";
    Absent = "(?~_)";
    Ahead = "(?=_)";
    NotAhead = "(?!_)";
    Behind = "(?<=_)";
    NotBehind = "(?<!_)";
    NonAtomicAhead = "(*napla:_)";
    NonAtomicBehind = "(*naplb:_)";
    SubstringScan = "(*scs:(#)_)";
    ScriptRun = "(*sr:_) (*sr:_) (*asr:_)";

    Alternation = "_|_ _|_ _|_|_ @_|@_ _@|_@";
    EmptyFirst = "|_ |_ |_|_";
    EmptyBetween = "_||_";
    EmptyLast = "_| _| _|_|";

    IfGroup = "(?(#)_|_) (?(#)_|_) (?(#)_) (?(#)|_)";
    IfMatches = "(?(?=_)_|_) (?(?!_)_|_) (?(?<=_)_|_) (?(?<!_)_|_) (?(?=_)_) \
        (?(_)_|_) (?(_)_) (?((?=_))_|_) (?((?<!_))_|_)";
    IfCalled = "(?(R)_|_) (?(R)_)";
    IfVersion = "(?(VERSION>=10)_|_) (?(VERSION=9)_|_) (?(VERSION>=10)_)";
    Define = "(?(DEFINE)_)";

    Optional = "_?";
    LazyOptional = "_??";
    PossessiveOptional = "_?+";
    Star = "_*";
    LazyStar = "_*?";
    PossessiveStar = "_*+";
    Plus = "_+";
    LazyPlus = "_+?";
    PossessivePlus = "_++";
    Never = "_{0}";
    LazyNever = "_{0}?";
    PossessiveNever = "_{0}+";
    Once = "_{1}";
    LazyOnce = "_{1}?";
    PossessiveOnce = "_{1}+";
    Exactly = "_{2} _{2} _{3}";
    LazyExactly = "_{2}? _{2}? _{3}?";
    PossessiveExactly = "_{2}+ _{2}+ _{3}+";
    AtMost = "_{0,2} _{0,3}";
    LazyAtMost = "_{0,2}? _{0,3}?";
    PossessiveAtMost = "_{0,2}+ _{0,3}+";
    Between = "_{1,2} _{1,3} _{2,3} _{2,4}";
    LazyBetween = "_{1,2}? _{1,3}? _{2,3}? _{2,4}?";
    PossessiveBetween = "_{1,2}+ _{1,3}+ _{2,3}+ _{2,4}+";
    AtLeast = "_{2,} _{2,} _{3,}";
    LazyAtLeast = "_{2,}? _{2,}? _{3,}?";
    PossessiveAtLeast = "_{2,}+ _{2,}+ _{3,}+";
}

/// Each construct that reads a group, and the kind of group that it reads.
pub const READINGS: [(Construct, Construct); 4] = [
    (Construct::Backref, Construct::ReferencedGroup),
    (Construct::IfGroup, Construct::TestedGroup),
    (Construct::Call, Construct::CalledGroup),
    (Construct::SubstringScan, Construct::ScannedGroup),
];

impl Construct {
    fn plainest(self) -> &'static str {
        self.spellings().next().unwrap_or_default()
    }

    pub fn is_container(self) -> bool {
        self.plainest().contains(HOLE)
    }

    pub fn is_alternation(self) -> bool {
        use Construct::*;
        matches!(self, Alternation | EmptyFirst | EmptyBetween | EmptyLast)
    }

    pub fn is_quantifier(self) -> bool {
        self.plainest().starts_with(HOLE) && !self.is_alternation()
    }

    /// What must read this group for it to be of its kind.
    pub fn reader(self) -> Option<Construct> {
        READINGS.iter().find(|&&(_, group)| group == self).map(|&(reader, _)| reader)
    }

    /// The kind of group that this reads.
    pub fn group_read(self) -> Option<Construct> {
        READINGS.iter().find(|&&(reader, _)| reader == self).map(|&(_, group)| group)
    }

    /// Characters that the construct treats otherwise than it does a plain letter.
    pub fn telling_characters(self) -> &'static str {
        use Construct::*;
        match self {
            Dot | Caret | Dollar | SoftEnd => "\n",
            Newline | SetLines | Lines => "\n\n\r",
            Boundary | NonBoundary | WordStart | WordEnd | Word => "  é",
            DigitOrSpace | NegatedPerlClass => "1 ",
            ExtraClass => " \n",
            ScriptRun => "βж٣",
            Grapheme => "\u{301}\r",
            Property | PosixClass | SetCaseless | Caseless => "A",
            _ => "",
        }
    }
}
