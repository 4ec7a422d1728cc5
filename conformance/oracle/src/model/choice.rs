//! The choices that a dialect leaves to its engine, and a way to go through them all.

use std::cell::RefCell;

use rexam_engine::internals::hir::Node;

/// Answers each "does the engine depart from our own choice here?" in one attempt.
#[derive(Default)]
pub struct Choices {
    /// Whether any question is really open. If not, the answer is always no.
    is_open: bool,
    /// The answers to the first questions. Later ones get no.
    script: Vec<bool>,
    given: RefCell<Vec<bool>>,
    by_node: RefCell<Vec<((*const Node, u8), bool)>>,
}

impl Choices {
    pub fn ours() -> Choices {
        Choices::default()
    }

    pub fn first() -> Choices {
        Choices { is_open: true, ..Choices::default() }
    }

    /// The choices for the next attempt, until every way to answer has had one.
    pub fn following(self) -> Option<Choices> {
        let mut script = self.given.into_inner();
        // As in counting in binary: the last no becomes a yes, and what follows it is dropped.
        while script.pop()? {}
        script.push(true);
        Some(Choices { script, ..Choices::first() })
    }

    pub fn departs(&self) -> bool {
        let mut given = self.given.borrow_mut();
        let answer = self.script.get(given.len()).is_some_and(|&answer| answer);
        if self.is_open {
            given.push(answer);
        }
        answer
    }

    /// As `departs`, with the same answer each time that one question is asked of one node.
    pub fn departs_at(&self, node: &Node, question: u8) -> bool {
        let node = (std::ptr::from_ref(node), question);
        if let Some(&(_, answer)) = self.by_node.borrow().iter().find(|&&(asked, _)| asked == node)
        {
            return answer;
        }
        let answer = self.departs();
        if self.is_open {
            self.by_node.borrow_mut().push((node, answer));
        }
        answer
    }
}
