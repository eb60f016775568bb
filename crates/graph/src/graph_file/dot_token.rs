//! The tokens of Graphviz's DOT language, as `winnow` parsers.

use std::borrow::Cow;

use winnow::combinator::{alt, delimited, dispatch, fail, opt, peek, preceded, repeat};
use winnow::error::EmptyError;
use winnow::token::{any, take_till, take_until, take_while};
use winnow::{Parser, Result};

type Parsed<T> = Result<T, EmptyError>;

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Token<'a> {
    /// A name, a numeral, or the content of a quoted or HTML string.
    Id(Cow<'a, str>),
    /// In lower case.
    Keyword(&'static str),
    /// `--` or `->`.
    Edge,
    Punctuation(char),
    End,
}

const KEYWORDS: [&str; 6] = ["strict", "graph", "digraph", "subgraph", "node", "edge"];

/// Passes over white space and comments.
pub(crate) fn skip_blanks(input: &mut &str) {
    loop {
        *input = input.trim_start();
        if !input.starts_with(['/', '#']) || !matches!(opt(comment).parse_next(input), Ok(Some(_)))
        {
            return;
        }
    }
}

fn comment<'a>(input: &mut &'a str) -> Parsed<&'a str> {
    let to_line_end = preceded(alt(("//", "#")), take_till(0.., '\n'));
    alt((to_line_end, delimited("/*", take_until(0.., "*/"), "*/"))).parse_next(input)
}

/// The token at the very start of `input`.
pub(crate) fn token<'a>(input: &mut &'a str) -> Parsed<Token<'a>> {
    if input.is_empty() {
        return Ok(Token::End);
    }
    dispatch! {peek(any);
        '{' | '}' | '[' | ']' | ';' | ',' | '=' | ':' => any.map(Token::Punctuation),
        '"' => joined_strings.map(Token::Id),
        '<' => html.map(|text: &str| Token::Id(text.into())),
        '-' => alt((alt(("--", "->")).value(Token::Edge), ('-', word).take().map(keyword_or_id))),
        _ => word.map(keyword_or_id),
    }
    .parse_next(input)
}

/// Graphviz splits `2a` and `AP.1` in two with a warning; here each is one name.
fn word<'a>(input: &mut &'a str) -> Parsed<&'a str> {
    let is_letter = |c: char| {
        c.is_ascii_alphanumeric() || c == '_' || c == '.' || !(c.is_ascii() || c.is_whitespace())
    };
    take_while(1.., is_letter).parse_next(input)
}

fn keyword_or_id(word: &str) -> Token<'_> {
    let keyword = KEYWORDS.iter().find(|k| k.eq_ignore_ascii_case(word));
    keyword.map_or(Token::Id(word.into()), |keyword| Token::Keyword(keyword))
}

/// `"one"`, or `"one" + "two"`.
fn joined_strings<'a>(input: &mut &'a str) -> Parsed<Cow<'a, str>> {
    let mut text = string(input)?;
    while let Some(rest) = input.trim_start().strip_prefix('+') {
        *input = rest.trim_start();
        text.to_mut().push_str(&string(input)?);
    }
    Ok(text)
}

fn string<'a>(input: &mut &'a str) -> Parsed<Cow<'a, str>> {
    let piece = alt((take_till(1.., ['"', '\\']).void(), ('\\', any).void()));
    let content = repeat::<_, _, (), _, _>(0.., piece).take();
    let raw: &str = delimited('"', content, '"').parse_next(input)?;
    if raw.contains('\\') {
        return Ok(raw.replace("\\\n", "").replace("\\\"", "\"").into());
    }
    Ok(raw.into())
}

/// The text between a `<` and the `>` that balances it.
fn html<'a>(input: &mut &'a str) -> Parsed<&'a str> {
    let mut depth = 0usize;
    for (at, bracket) in input.match_indices(['<', '>']) {
        depth = if bracket == "<" { depth + 1 } else { depth - 1 };
        if depth == 0 {
            let content = &input[1..at];
            *input = &input[at + 1..];
            return Ok(content);
        }
    }
    fail.parse_next(input)
}
