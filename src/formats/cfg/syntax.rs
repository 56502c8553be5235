//! The dialect of TOML that stellar-core reads. No TOML crate will do, as it differs both ways.
//!
//! A fault never quotes the text, which holds secrets.

use crate::formats::base::reader::Place;
use crate::formats::base::tree::{Entry, Kind, Value};
use itertools::Itertools;
use std::collections::BTreeMap;

/// More keys and brackets than the deepest quorum set takes, and few enough for the stack.
const MOST_STEPS: usize = 80;

pub(super) enum Fault {
    Syntax(Place, &'static str),
    TooDeep(Place),
}

type Parsed<T> = Result<T, Fault>;
type Table = BTreeMap<String, (Place, Node)>;
/// The parts of a dotted key.
type Path = Vec<(Place, String)>;

enum Node {
    Plain(Place, Kind<'static>),
    List(Place, Vec<Node>),
    Table(Place, Table),
    /// Tables headed `[[NAME]]`, to which more can be added.
    Tables(Place, Vec<Node>),
}

struct Parser<'a> {
    text: &'a str,
    at: Place,
}

pub(super) fn parse(text: &str) -> Parsed<Value<'static>> {
    let (mut parser, mut root, mut open) = (Parser { text, at: 0 }, Table::new(), Path::new());
    while parser.skip_to_content() {
        if parser.eat(b'[') {
            open = parser.header(&mut root)?;
        } else {
            parser.assignment(descend(&mut root, &open, true)?, open.len())?;
        }
        parser.skip_blanks();
        if parser.peek().is_some_and(|byte| byte != b'#') {
            return parser.fault("something follows where the line should end");
        }
    }
    Ok(Node::Table(0, root).into_value())
}

/// The table at `path`, made if it is new. Only a header may lead into the last of `[[NAME]]`.
fn descend<'t>(mut table: &'t mut Table, path: &[(Place, String)], is_header: bool) -> Parsed<&'t mut Table> {
    for (at, part) in path {
        let (_, node) = table.entry(part.clone()).or_insert_with(|| (*at, Node::Table(*at, Table::new())));
        let node = match node {
            Node::Tables(_, items) | Node::List(_, items) => items.last_mut().filter(|_| is_header),
            other => Some(other),
        };
        let Some(Node::Table(_, inner)) = node else {
            return Err(Fault::Syntax(*at, "this name already has a value"));
        };
        table = inner;
    }
    Ok(table)
}

impl Parser<'_> {
    fn fault<T>(&self, cause: &'static str) -> Parsed<T> {
        Err(Fault::Syntax(self.at, cause))
    }

    /// The next byte of this line. A carriage return ends it only before a line feed.
    fn peek(&self) -> Option<u8> {
        match self.text.as_bytes()[self.at..] {
            [] | [b'\n', ..] | [b'\r', b'\n', ..] => None,
            [byte, ..] => Some(byte),
        }
    }

    fn next(&mut self) -> Option<char> {
        let next = self.peek().and_then(|_| self.text[self.at..].chars().next())?;
        self.at += next.len_utf8();
        Some(next)
    }

    fn eat(&mut self, byte: u8) -> bool {
        self.peek() == Some(byte) && self.next().is_some()
    }

    fn eat_word(&mut self, word: &str) -> bool {
        let found = self.text[self.at..].starts_with(word);
        self.at += if found { word.len() } else { 0 };
        found
    }

    fn take_while(&mut self, test: impl Fn(u8) -> bool) -> &str {
        let start = self.at;
        while self.peek().is_some_and(&test) {
            self.next();
        }
        &self.text[start..self.at]
    }

    fn skip_blanks(&mut self) {
        self.take_while(|byte| matches!(byte, b' ' | b'\t'));
    }

    fn next_line(&mut self) -> bool {
        self.take_while(|_| true);
        self.eat_word("\n") || self.eat_word("\r\n")
    }

    /// Skips blanks, comments and line ends. Returns whether anything is left.
    fn skip_to_content(&mut self) -> bool {
        loop {
            self.skip_blanks();
            if self.peek().is_some_and(|byte| byte != b'#') {
                return true;
            }
            if !self.next_line() {
                return false;
            }
        }
    }

    /// A dotted key, and the `end` after it. A bare part may hold nearly any character.
    fn path(&mut self, end: u8, depth: usize) -> Parsed<Path> {
        let mut path = Path::new();
        loop {
            self.skip_blanks();
            let at = self.at;
            let part = match self.peek() {
                Some(quote @ (b'"' | b'\'')) => self.short_string(quote)?,
                _ => {
                    let bare = self.take_while(|byte| !b".=]".contains(&byte)).trim_end_matches([' ', '\t']);
                    if bare.is_empty() || bare.contains(['#', ' ', '\t', '[']) {
                        return Err(Fault::Syntax(at, "expected a name without spaces, # or brackets"));
                    }
                    bare.to_owned()
                }
            };
            if end == b']' && part.is_empty() {
                return Err(Fault::Syntax(at, "a table's name is empty"));
            }
            path.push((at, part));
            if depth + path.len() > MOST_STEPS {
                return Err(Fault::TooDeep(at));
            }
            self.skip_blanks();
            if self.eat(end) {
                return Ok(path);
            }
            if !self.eat(b'.') {
                return self.fault(if end == b']' { "expected ]" } else { "expected = after the key" });
            }
        }
    }

    fn header(&mut self, root: &mut Table) -> Parsed<Path> {
        let is_repeated = self.eat(b'[');
        let path = self.path(b']', 0)?;
        let (above, (at, name)) = (&path[..path.len() - 1], &path[path.len() - 1]);
        let parent = descend(root, above, true)?;
        if is_repeated {
            match parent.entry(name.clone()).or_insert_with(|| (*at, Node::Tables(*at, Vec::new()))) {
                (_, Node::Tables(_, tables)) => tables.push(Node::Table(*at, Table::new())),
                _ => return Err(Fault::Syntax(*at, "this name is already used without [[ ]]")),
            }
            return if self.eat(b']') { Ok(path) } else { self.fault("expected ]]") };
        }
        let is_new = !parent.contains_key(name);
        let table = descend(parent, &path[above.len()..], true)?;
        // A table that holds only lists and tables may be opened again.
        if !is_new && (table.is_empty() || table.values().any(|(_, node)| matches!(node, Node::Plain(..)))) {
            return Err(Fault::Syntax(*at, "this table is defined twice"));
        }
        Ok(path)
    }

    fn assignment(&mut self, table: &mut Table, depth: usize) -> Parsed<()> {
        let path = self.path(b'=', depth)?;
        let (above, (at, key)) = (&path[..path.len() - 1], &path[path.len() - 1]);
        let table = descend(table, above, false)?;
        if table.contains_key(key) {
            return Err(Fault::Syntax(*at, "duplicate key"));
        }
        self.skip_blanks();
        table.insert(key.clone(), (*at, self.value(depth + path.len())?));
        Ok(())
    }

    fn value(&mut self, depth: usize) -> Parsed<Node> {
        let at = self.at;
        let kind = match self.peek() {
            _ if depth > MOST_STEPS => return Err(Fault::TooDeep(at)),
            Some(b'[') => return self.list(depth + 1),
            Some(b'{') => return self.inline_table(depth),
            Some(b'"') if self.eat_word("\"\"\"") => Kind::Text(self.long_string("\"\"\"")?.into()),
            Some(b'\'') if self.eat_word("'''") => Kind::Text(self.long_string("'''")?.into()),
            Some(quote @ (b'"' | b'\'')) => Kind::Text(self.short_string(quote)?.into()),
            _ if self.eat_word("true") => Kind::Flag(true),
            _ if self.eat_word("false") => Kind::Flag(false),
            _ => number(self.take_while(|byte| byte.is_ascii_alphanumeric() || b"+-_.:".contains(&byte)))
                .ok_or(Fault::Syntax(
                    at,
                    "expected text in straight quotes, a number, true, false or a list",
                ))?,
        };
        Ok(Node::Plain(at, kind))
    }

    fn list(&mut self, depth: usize) -> Parsed<Node> {
        let (at, mut items) = (self.at, Vec::new());
        let unclosed = Fault::Syntax(at, "this list is not closed; the file may be cut off");
        self.next();
        while self.skip_to_content() {
            if self.eat(b']') {
                return Ok(Node::List(at, items));
            }
            let start = self.at;
            items.push(self.value(depth)?);
            if !items[0].is_like(&items[items.len() - 1]) {
                return Err(Fault::Syntax(start, "the items of a list must be of one type"));
            }
            if !self.skip_to_content() {
                break;
            }
            if !self.eat(b',') {
                // After plain values, stellar-core takes any one byte for the closing bracket.
                let is_lenient =
                    matches!(items[0], Node::Plain(..)) && self.peek().is_some_and(|b| b.is_ascii());
                let (end, is_closed) = (self.at, self.next() == Some(']'));
                self.skip_blanks();
                if is_closed || is_lenient && self.peek().is_none_or(|byte| b"#,]}".contains(&byte)) {
                    return Ok(Node::List(at, items));
                }
                return Err(Fault::Syntax(end, "expected a comma or ]"));
            }
        }
        Err(unclosed)
    }

    fn inline_table(&mut self, depth: usize) -> Parsed<Node> {
        let (at, mut table) = (self.at, Table::new());
        self.next();
        loop {
            self.skip_blanks();
            if self.peek().is_some_and(|byte| byte != b'}') {
                self.assignment(&mut table, depth)?;
                self.skip_blanks();
            }
            if self.eat(b'}') {
                return Ok(Node::Table(at, table));
            }
            if !self.eat(b',') {
                return self.fault("expected a comma or } on the same line");
            }
        }
    }

    fn short_string(&mut self, quote: u8) -> Parsed<String> {
        let (at, mut text) = (self.at, String::new());
        self.next();
        while !self.eat(quote) {
            match self.next() {
                Some('\\') if quote == b'"' => text.push(self.escaped()?),
                Some(c) => text.push(c),
                None => return Err(Fault::Syntax(at, "this quote is not closed")),
            }
        }
        Ok(text)
    }

    /// The break after the first line is dropped, whether or not that line has text.
    fn long_string(&mut self, quotes: &str) -> Parsed<String> {
        let (at, mut text) = (self.at, String::new());
        let (mut is_first_line, mut is_joined) = (true, false);
        loop {
            if is_joined {
                self.skip_blanks();
            }
            if self.eat_word(quotes) {
                return Ok(text);
            }
            match self.next() {
                Some('\\') if quotes.starts_with('"') => {
                    let after = self.at;
                    self.skip_blanks();
                    is_joined = self.peek().is_none();
                    if !is_joined {
                        self.at = after;
                        text.push(self.escaped()?);
                    }
                }
                Some(c) => {
                    text.push(c);
                    is_joined = false;
                }
                None if self.next_line() => {
                    text.extend((!is_first_line && !is_joined).then_some('\n'));
                    is_first_line = false;
                }
                None => return Err(Fault::Syntax(at, "these quotes are not closed")),
            }
        }
    }

    fn escaped(&mut self) -> Parsed<char> {
        let at = self.at;
        let meant = match self.next() {
            Some('u') => self.code_point(4),
            Some('U') => self.code_point(8),
            letter => "btnfr\"\\"
                .chars()
                .zip("\u{8}\t\n\u{c}\r\"\\".chars())
                .find(|e| Some(e.0) == letter)
                .map(|e| e.1),
        };
        meant.ok_or(Fault::Syntax(at, "unknown escape; write \\\\ for a backslash"))
    }

    fn code_point(&mut self, digits: usize) -> Option<char> {
        (0..digits)
            .try_fold(0, |code, _| Some(code << 4 | self.next()?.to_digit(16)?))
            .and_then(char::from_u32)
    }
}

/// An integer, a fraction or a date. stellar-core's octal and binary numbers never parse.
fn number(word: &str) -> Option<Kind<'static>> {
    let digits = |part: &str, radix: u32| {
        part.split('_').all(|run| !run.is_empty() && run.chars().all(|c| c.is_digit(radix)))
    };
    let unsigned = word.strip_prefix(['+', '-']).unwrap_or(word);
    let plain = word.replace('_', "");
    let integer = match word.strip_prefix("0x") {
        Some(hex) if digits(hex, 16) => i64::from_str_radix(&plain[2..], 16).ok()?,
        _ if word.starts_with(|c: char| c.is_ascii_digit()) && word.matches(['-', ':']).count() >= 2 => {
            return Some(Kind::Other("a date"));
        }
        _ if unsigned.starts_with('0') && unsigned != "0" && !unsigned.starts_with("0.") => return None,
        _ if digits(unsigned, 10) => plain.parse().ok()?,
        _ => {
            let mut parts = unsigned.split(['.', 'e', 'E']).map(|part| part.trim_start_matches(['+', '-']));
            let is_fraction = matches!(unsigned, "inf" | "nan") || parts.all(|part| digits(part, 10));
            return (is_fraction && plain.parse::<f64>().is_ok()).then_some(Kind::Fraction);
        }
    };
    Some(Kind::integer(integer.into()))
}

impl Node {
    /// Whether `other` may follow this first item of a list.
    fn is_like(&self, other: &Node) -> bool {
        use Kind::{Count, Fraction, Negative};
        match (self, other) {
            (Node::Plain(_, Count(_) | Negative(_) | Fraction), Node::Plain(_, Count(_) | Negative(_))) => {
                true
            }
            (Node::Plain(_, a), Node::Plain(_, b)) => std::mem::discriminant(a) == std::mem::discriminant(b),
            _ => std::mem::discriminant(self) == std::mem::discriminant(other),
        }
    }

    fn into_value(self) -> Value<'static> {
        let (at, kind) = match self {
            Node::Plain(at, kind) => (at, kind),
            Node::List(at, items) | Node::Tables(at, items) => {
                (at, Kind::List(items.into_iter().map(Node::into_value).collect()))
            }
            Node::Table(at, table) => {
                let entry = |(key, (at, node)): (String, (Place, Node))| Entry {
                    at,
                    key: key.into(),
                    value: node.into_value(),
                };
                (at, Kind::Table(table.into_iter().map(entry).sorted_by_key(|entry| entry.at).collect()))
            }
        };
        Value { at, kind }
    }
}
