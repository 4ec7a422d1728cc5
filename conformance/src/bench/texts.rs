//! Generated texts that resemble real ones. A seed gives the same text on every run.

use serde::Deserialize;

const BYTES: usize = 256 << 10;
const LETTERS_PER_LINE: usize = 120;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Genre {
    English,
    Russian,
    Log,
    Markup,
    Code,
    Passwords,
    Chinese,
    /// Lower-case letters, each as likely as any other.
    Letters,
    /// The four letters of DNA.
    Genome,
}

/// The most frequent first.
const ENGLISH: &str = "the of and to a in that it was he for on with as she his they at be this from \
    had not but by what all were when we there can an your which their said if will each about how up \
    out them then many some so these would other into has more her two like him see time could no \
    make than first been its who now people over did down only way find use may water long little \
    very after words called just where most know morning letter window nothing between looking \
    harbour evening something different followed answered suddenly important travelling remembered \
    conversation neighbourhood understanding extraordinary café naïve";
const RUSSIAN: &str = "и в не на я что он с как это по но они мы она так все был за от уже когда \
    только было если время может сказал человек очень теперь жизнь ничего дом письмо утром вечером \
    дорога разговор спросил несколько совершенно неожиданно путешествие действительно обстоятельства";
const NAMES: &str = "Anna Boris Clara David Elena Felix Greta Henrik Ingrid Jonas Margaret Theodor";
const SURNAMES: &str = "Smith Novak Fischer Larsen Okafor Tanaka Moreau Whitfield Lindqvist";
const RUSSIAN_NAMES: &str = "Анна Борис Вера Дмитрий Елена Николай Ольга Фёдор";
const CHINESE: &str = "的 我 你 是 了 不 在 他 有 这 们 什么 一个 知道 没有 可以 现在 时候 自己 因为 问题 \
    事情 已经 应该 今天 朋友 地方 觉得 工作 学校 城市 晚上 早晨 窗户 港口 旅行 突然 重要 回答 谈话";
const IDENTIFIERS: &str =
    "index count value result buffer length node next_item config total_size is_ready";

struct TextWriter {
    state: u64,
    /// Each list of words that has been used, split.
    lists: Vec<(&'static str, Vec<&'static str>)>,
}

impl TextWriter {
    fn below(&mut self, count: usize) -> usize {
        self.state = self
            .state
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1_442_695_040_888_963_407);
        (self.state >> 33) as usize % count
    }

    /// Earlier words are likelier.
    fn word(&mut self, words: &'static str) -> &'static str {
        let known = self.lists.iter().position(|(listed, _)| std::ptr::eq(*listed, words));
        let list = known.unwrap_or_else(|| {
            self.lists.push((words, words.split(' ').collect()));
            self.lists.len() - 1
        });
        let most = self.below(self.lists[list].1.len()) + 1;
        let index = self.below(most);
        self.lists[list].1[index]
    }

    fn phrase(&mut self, words: &'static str, most: usize) -> String {
        (0..=self.below(most)).map(|_| self.word(words)).collect::<Vec<_>>().join(" ")
    }

    fn english(&mut self) -> String {
        let (name, opening, ending) =
            (self.word(NAMES), self.phrase(ENGLISH, 9), self.phrase(ENGLISH, 7));
        let middle = match self.below(24) {
            0 => format!(" ${}.{:02} ", self.below(900), self.below(100)),
            1 => format!(" {} ", self.below(5_000_000)),
            2 => format!(", \"{}\" ", self.phrase(ENGLISH, 6)),
            3 => format!(" {} {} ", self.word(NAMES), self.word(SURNAMES)),
            4 => format!(" {}@example.org ", self.word(SURNAMES).to_lowercase()),
            5..12 => ", ".to_owned(),
            _ => " ".to_owned(),
        };
        format!("{name} {opening}{middle}{ending}{}", self.word(". . . ? !"))
    }

    fn log(&mut self) -> String {
        let [day, hour, minute, second, network, host] =
            [28, 23, 59, 59, 250, 250].map(|most| 1 + self.below(most));
        let (level, user, method) =
            (self.word("INFO DEBUG WARN ERROR"), self.word(NAMES), self.word("GET POST PUT"));
        let (path, status, time) =
            (self.word(IDENTIFIERS), self.word("200 200 304 404 500"), self.below(2_000));
        format!(
            "2024-03-{day:02}T{hour:02}:{minute:02}:{second:02}Z {level} 10.0.{network}.{host} \
             user={user} \"{method} /api/{path}\" status={status} took {time}ms"
        )
    }

    fn markup(&mut self) -> String {
        let (tag, class, text) =
            (self.word("p li div td h2"), self.word(IDENTIFIERS), self.phrase(ENGLISH, 12));
        match self.below(4) {
            0 => format!("<{tag} class=\"{class}\">{text}</{tag}>"),
            1 => format!(
                "<{tag}>{text} <a href=\"/{class}.html\">{}</a></{tag}>",
                self.word(ENGLISH)
            ),
            2 => format!(
                "<{tag}>{text} {} {}<br></{tag}>",
                self.word("&amp; &nbsp; &"),
                self.word(ENGLISH)
            ),
            _ => format!("<{tag}>{text}</{tag}>"),
        }
    }

    fn code(&mut self) -> String {
        let ([a, b, c], indent) =
            ([(); 3].map(|()| self.word(IDENTIFIERS)), "    ".repeat(self.below(4)));
        indent
            + &match self.below(10) {
                0 => format!("/* {} */", self.phrase(ENGLISH, 14)),
                1 => format!("print(\"{}\\n\", {a});", self.phrase(ENGLISH, 6)),
                2 => format!("{a} = lookup('{b}');"),
                3 => format!("if ({a} < {b} && !{c}) {{"),
                4 | 5 => "}".to_owned(),
                6 => format!("return {a}.{b}({c});"),
                _ => format!("let {a} = {b} * {} + {c};", self.below(4_096)),
            }
    }

    fn chinese(&mut self) -> String {
        let [first, second] = [(); 2].map(|()| self.phrase(CHINESE, 9).replace(' ', ""));
        let middle =
            if self.below(12) == 0 { self.below(3_000).to_string() } else { "，".to_owned() };
        format!("{first}{middle}{second}{}", self.word("。 。 ？ ！"))
    }

    fn letters(&mut self, alphabet: &[u8]) -> String {
        (0..LETTERS_PER_LINE).map(|_| char::from(alphabet[self.below(alphabet.len())])).collect()
    }

    fn password(&mut self) -> String {
        let words = if self.below(2) == 0 { SURNAMES } else { ENGLISH };
        let (first, second) = (self.word(words), self.word(ENGLISH));
        let number = if self.below(3) == 0 { String::new() } else { self.below(3_000).to_string() };
        format!("{first}{second}{number}{}", self.word("  ! # _"))
    }
}

pub fn generate(genre: Genre, seed: u64) -> Vec<u8> {
    let mut writer = TextWriter { state: seed << 8 | genre as u64, lists: Vec::new() };
    let mut text = String::new();
    while text.len() < BYTES {
        text += &match genre {
            Genre::English => writer.english(),
            Genre::Russian => {
                format!("{} {}.", writer.word(RUSSIAN_NAMES), writer.phrase(RUSSIAN, 14))
            }
            Genre::Log => writer.log(),
            Genre::Markup => writer.markup(),
            Genre::Code => writer.code(),
            Genre::Passwords => writer.password(),
            Genre::Chinese => writer.chinese(),
            Genre::Letters => writer.letters(b"abcdefghijklmnopqrstuvwxyz"),
            Genre::Genome => writer.letters(b"acgt"),
        };
        text.push('\n');
    }
    text.into_bytes()
}
