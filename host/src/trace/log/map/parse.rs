//! Reads a file of rules, and reports every faulty one at its place.

use regex::Regex;
use regex_syntax::hir::Hir;
use seqmon_codegen::diagnostic::{Diagnostic, Errors, nearest};
use seqmon_codegen::model::{Action, Alphabet};
use seqmon_codegen::names::{continues_name, normalized};
use seqmon_codegen::source::{FileId, Pos, Sources, UNDECODABLE};

use super::set::Set;
use super::template::{Piece, Template};
use super::{Rule, Rules};

const FORM: &str = "a rule is written `/pattern/ => mcu!read`";

/// The rules, their patterns as one set, and what each pattern was parsed to.
pub(super) fn rules(
    sources: &Sources,
    file: FileId,
    alphabet: &Alphabet,
) -> Result<(Rules, Set, Vec<Hir>), Errors> {
    let parser = Parser { sources, file, text: sources.text(file), alphabet };
    let mut list = Vec::new();
    let mut patterns = Vec::new();
    let mut errors = Vec::new();
    let lines = parser.text.lines().map(str::trim);
    for line in lines.filter(|line| !line.is_empty() && !line.starts_with('#')) {
        match parser.rule(line) {
            Ok((rule, pattern)) => {
                list.push(rule);
                patterns.push(pattern);
            }
            Err(error) => errors.push(error),
        }
    }
    let start = &parser.text[..0];
    if !errors.is_empty() {
        return Err(errors);
    } else if list.is_empty() {
        return Err(parser.error(start, "there is no rule here").help(FORM).into());
    }
    let set = Set::new(&patterns)
        .ok_or_else(|| parser.too_large(start, "these patterns together are"))?;
    let known = alphabet.all().iter().map(|action| action.name.clone()).collect();
    let keyed = alphabet.visible().iter().filter(|action| action.is_keyed);
    let keyed = keyed.map(|action| action.name.clone()).collect();
    Ok((Rules { list, known, keyed }, set, patterns))
}

/// Its methods take slices of `text`, and so know where they are.
struct Parser<'a> {
    sources: &'a Sources,
    file: FileId,
    text: &'a str,
    alphabet: &'a Alphabet,
}

impl Parser<'_> {
    fn pos(&self, part: &str) -> Pos {
        let start = part.as_ptr().addr() - self.text.as_ptr().addr();
        Pos::new(self.file, start, start + part.len())
    }

    fn error(&self, part: &str, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(self.pos(part), message)
    }

    fn too_large(&self, part: &str, subject: &str) -> Diagnostic {
        self.error(part, format!("{subject} too large to compile"))
            .help("use smaller counts, or `[0-9]` and `[a-z]`, since `\\d` and `\\w` cover all of Unicode")
    }

    fn rule(&self, line: &str) -> Result<(Rule, Hir), Diagnostic> {
        let (pattern, actions) = self.split(line)?;
        let parsed = self.pattern(pattern)?;
        let regex = Regex::new(pattern).map_err(|_| self.too_large(pattern, "this pattern is"))?;
        let words = actions.split(|c: char| c.is_whitespace() || c == ',');
        let actions = words.filter(|word| !word.is_empty()).map(|word| self.action(word, &regex));
        let place = self.sources.file(self.file).map(|file| {
            format!("{}:{}", file.path.display(), file.line_column(self.pos(line).start).0)
        });
        let rule = Rule {
            actions: actions.collect::<Result<_, _>>()?,
            key_group: group_number(&regex, "key"),
            time_group: group_number(&regex, "time"),
            place: place.unwrap_or_default(),
            regex,
        };
        Ok((rule, parsed))
    }

    /// The pattern and the actions. The pattern ends at the last `/` before a `=>`, so it may
    /// hold either.
    fn split<'a>(&self, line: &'a str) -> Result<(&'a str, &'a str), Diagnostic> {
        let Some(rest) = line.strip_prefix('/') else {
            let word = line.split_whitespace().next().unwrap_or(line);
            return Err(self.error(word, format!("expected `/`, found `{word}`")).help(FORM));
        };
        let mut splits =
            rest.rmatch_indices('/').map(|(at, _)| (&rest[..at], rest[at + 1..].trim_start()));
        let Some(last) = splits.clone().next() else {
            return Err(self.error(&line[..1], "this pattern has no closing `/`").help(FORM));
        };
        let Some((pattern, after)) = splits.find(|(_, after)| after.starts_with("=>")) else {
            let word = last.1.split_whitespace().next().unwrap_or(last.1);
            let help =
                if word == "i" { "begin the pattern with `(?i)` to ignore case" } else { FORM };
            return Err(self.error(word, "expected `=>` after the pattern").help(help));
        };
        let actions = after["=>".len()..].split('#').next().unwrap_or(after);
        let mut parts = [pattern, actions].into_iter();
        if let Some(stray) = parts.find_map(|part| part.matches(UNDECODABLE).next()) {
            let error =
                self.error(stray, "this character is not UTF-8, and its code page cannot be known");
            return Err(error.help("save the file as UTF-8"));
        }
        Ok((pattern, actions))
    }

    fn pattern(&self, pattern: &str) -> Result<Hir, Diagnostic> {
        regex_syntax::parse(pattern).map_err(|error| {
            let (span, cause) = match &error {
                regex_syntax::Error::Parse(error) => (error.span(), error.kind().to_string()),
                regex_syntax::Error::Translate(error) => (error.span(), error.kind().to_string()),
                other => return self.error(pattern, other.to_string()),
            };
            let part = pattern.get(span.start.offset..span.end.offset).unwrap_or(pattern);
            self.error(part, format!("this is not a regular expression: {cause}"))
        })
    }

    fn action(&self, word: &str, regex: &Regex) -> Result<Template, Diagnostic> {
        let keyed = word.strip_suffix(')').and_then(|word| word.split_once('('));
        let name = keyed.map_or(word, |(name, _)| name);
        let is_part = |part: &str| {
            !part.is_empty() && part.chars().all(|c| continues_name(c) || "${}".contains(c))
        };
        if !name.split_once(['!', '?']).is_some_and(|(left, right)| is_part(left) && is_part(right))
        {
            let message = format!(
                "`{word}` is not an action, which is written `lifeline!message` or `lifeline?message`"
            );
            return Err(self.error(word, message));
        }
        let key = keyed.map(|(_, key)| self.pieces(key, regex)).transpose()?;
        let template = Template { name: self.pieces(name, regex)?, key };
        let is_keyed = |action: &Action| action.is_keyed && action.name == normalized(name);
        if template.key.is_none()
            && group_number(regex, "key").is_none()
            && self.alphabet.visible().iter().any(is_keyed)
        {
            let error = self.error(name, format!("`{name}` needs a key, and this rule gives none"));
            return Err(error.help("mark it in the pattern as the group `key`: `(?<key>[0-9]+)`"));
        }
        let known = || self.alphabet.all().iter().map(|action| action.name.as_str());
        if known().any(|action| template.could_make(action)) {
            return Ok(template);
        }
        let form = if name.contains('$') { "of the form " } else { "" };
        let help = match nearest(name, known()) {
            Some(meant) => format!("did you mean `{meant}`?"),
            None => "`seqmon stats` lists its actions".to_owned(),
        };
        Err(self.error(name, format!("the interaction has no action {form}`{name}`")).help(help))
    }

    /// `text`, split at each `$name`, `${name}` and `$1`.
    fn pieces(&self, text: &str, regex: &Regex) -> Result<Vec<Piece>, Diagnostic> {
        let mut pieces = Vec::new();
        let mut rest = text;
        while !rest.is_empty() {
            let Some(after) = rest.strip_prefix('$') else {
                let len = rest.find('$').unwrap_or(rest.len());
                pieces.push(Piece::Text(normalized(&rest[..len]).into()));
                rest = &rest[len..];
                continue;
            };
            let braced = after.strip_prefix('{').and_then(|after| after.split_once('}'));
            let len = after.len() - after.trim_start_matches(continues_name).len();
            let (name, after) = braced.unwrap_or(after.split_at(len));
            let numbered = name.parse().ok().filter(|&number| number < regex.captures_len());
            let Some(number) = numbered.or_else(|| group_number(regex, name)) else {
                let written = &rest[..rest.len() - after.len()];
                let error =
                    self.error(written, format!("the pattern has no group for `{written}`"));
                return Err(error.help(group_advice(regex, name)));
            };
            pieces.push(Piece::Group(number));
            rest = after;
        }
        Ok(pieces)
    }
}

fn group_number(regex: &Regex, name: &str) -> Option<usize> {
    regex.capture_names().position(|group| group == Some(name))
}

fn group_advice(regex: &Regex, name: &str) -> String {
    let groups = || regex.capture_names().flatten();
    if let Some((group, rest)) = groups().find_map(|group| Some((group, name.strip_prefix(group)?)))
    {
        format!("to follow `${group}` with text, write `${{{group}}}{rest}`")
    } else if let Some(meant) = nearest(name, groups()) {
        format!("did you mean `${meant}`?")
    } else {
        "`(?<what>…)` in the pattern makes the group for `$what`".to_owned()
    }
}
