//! The words of the terminal's reports. `rexam --help` explains them, so that no run has to.

pub const POINTER: &str = "--verbose shows more, and rexam --help explains the words.";

pub const LEGEND: &str = "\
Reading a report:
  model       rexam's slow and simple matcher, which gives the expected answers
  1..3        the bytes from offset 1 up to, but without, offset 3. A match's groups follow it
              after commas, - is a group that is not set, and ; starts the next match
  own-fault   rexam's own engine is wrong
  peer-fault  another engine is wrong, and something besides the model shows it
  disputed    an engine differs from the model, and nothing shows which is right
  cured by    a switch of the engine, or another spelling, with which the answer is right
  right on    similar patterns that the engine gets right

  The table adds up all configurations of an engine:
  agreed      it gave the answer of the model, or with --baseline-cmd that of the other build
  differed    it gave another answer
  unchecked   there was no answer to hold it against
  declined    it does not take the case. In conform this is called unsupported
  gave up     it reached a limit
  known       it fails in a way that is on a list";
