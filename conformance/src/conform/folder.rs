//! Sorts what is in a folder, so that a suite with a mistake in it is never taken for another file.

use std::path::Path;

use rexam_oracle::case::files::has_extension;

/// The extensions of prose and of programs, which may quote a case without being a suite.
const QUOTING: [&str; 10] = ["md", "rst", "html", "rs", "py", "js", "go", "c", "h", "sh"];

pub fn may_quote_cases(path: &Path) -> bool {
    QUOTING.iter().any(|extension| has_extension(path, extension))
}

/// Whether the file is named as testregex data is.
pub fn resembles_testregex(path: &Path, bytes: &[u8]) -> bool {
    has_extension(path, "dat") && !bytes.contains(&0)
}

/// Whether the file is named as the outputs of pcre2test are.
pub fn resembles_pcre2test(path: &Path) -> bool {
    path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"testoutput"))
}

/// Whether the file seems meant to hold `[[test]]` tables, even if it holds none.
pub fn resembles_case_file(path: &Path, bytes: &[u8]) -> bool {
    let text = String::from_utf8_lossy(bytes);
    let lines: Vec<String> = text.lines().map(|line| line.split_whitespace().collect()).collect();
    let has = |opening: &str| lines.iter().any(|line| line.starts_with(opening));
    let has_haystack = has("haystack=") || has("haystacks=");
    // Cargo's manifests have `[[test]]` tables too, and expected failures have haystacks.
    if has("[package]") && !has_haystack || has("[[failure]]") && !has("regex=") {
        return false;
    }
    let is_toml = has_extension(path, "toml");
    if lines.iter().any(|line| is_near_test_header(line)) {
        return true;
    }
    if has_haystack && (is_toml || has("regex=")) {
        return true;
    }
    is_toml && !is_toml_of_another_kind(&text)
}

fn is_near_test(name: &str) -> bool {
    let name = name.to_ascii_lowercase();
    name.starts_with("test") || strsim::damerau_levenshtein(&name, "test") <= 1
}

fn is_near_test_header(line: &str) -> bool {
    let name = line.strip_prefix("[[").and_then(|rest| rest.split(']').next());
    name.is_some_and(is_near_test)
}

/// It must be readable and say something. An empty or broken file may have been a suite.
fn is_toml_of_another_kind(text: &str) -> bool {
    let Ok(table) = text.parse::<toml::Table>() else { return false };
    let is_of_a_suite = |(key, value): (&String, &toml::Value)| {
        let first_entry_has_regex = value.get(0).is_some_and(|entry| entry.get("regex").is_some());
        key == "test" || value.is_array() && is_near_test(key) || first_entry_has_regex
    };
    table.keys().any(|key| key != "format") && !table.iter().any(is_of_a_suite)
}
