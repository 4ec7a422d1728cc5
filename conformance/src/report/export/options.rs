//! Writes a case's options in the words of another tool.

use rexam_oracle::case::Case;

/// The options that are not at their defaults, each as `spellings` writes it. `BYTE` there stands
/// for the line terminator. Fails with the first option that has no spelling.
pub fn spell(case: &Case, spellings: &[(&str, &str)]) -> Result<String, String> {
    let mut text = String::new();
    for (name, _) in case.options.non_defaults() {
        let Some((_, spelling)) = spellings.iter().find(|(option, _)| *option == name) else {
            return Err(format!("the option {name} cannot be written in this form"));
        };
        text += &spelling.replace("BYTE", &case.options.line_terminator.to_string());
    }
    Ok(text)
}
