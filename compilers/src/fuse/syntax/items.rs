//! Declarations, hats and data.

use super::lexer::{Keyword, Kind};
use super::parser::{Parsed, Parser};
use super::tree::{Data, DataKind, Entry, Export, ExprKind, Function, Item, Operator, Word};
use crate::diagnostic::Problem;
use crate::fuse::habits;
use crate::fuse::scalar::Scalar;

impl Parser<'_, '_> {
    pub fn file(mut self) -> Vec<Item> {
        self.sequence(None, Self::item).unwrap_or_default()
    }

    fn item(&mut self) -> Parsed<Item> {
        let export = if self.is_at(b'@') { Some(self.decorator()?) } else { None };
        let name = match self.kind() {
            Kind::Keyword(Keyword::Let | Keyword::Global) => {
                return Ok(Item::Variable(self.variable()?, export));
            }
            Kind::Keyword(Keyword::Fn) => return Ok(Item::Function(self.function()?, export)),
            _ if export.is_some() => {
                return Err(self.expected("a variable or function after `@export`"));
            }
            Kind::Name(name) => name,
            _ => return Err(self.expected("a declaration or a hat")),
        };
        match (&self.names[name], self.kind_after()) {
            ("import", Kind::Text(text)) => {
                self.advance();
                let path = String::from_utf16_lossy(&self.texts[text]);
                Ok(Item::Import { path, span: self.advance() })
            }
            ("module", Kind::Name(_)) => self.module(),
            ("extern", Kind::Name(_)) => {
                let name = self.declared_name()?;
                Ok(Item::Extern(name, self.data()?))
            }
            ("namespace", Kind::Name(_)) => self.namespace(),
            _ => self.hat(),
        }
    }

    fn decorator(&mut self) -> Parsed<Export> {
        let start = self.advance();
        let word = self.word("the name of a decorator")?;
        let name = &self.names[word.name];
        if name != "export" {
            let problem =
                Problem::error(start.to(word.span), format!("there is no decorator `@{name}`"));
            return Err(problem.note("the only one is `@export`").suggest(name, ["export"]));
        }
        self.expect_mark(b'(')?;
        match self.separated(b')', Self::expr)?.as_slice() {
            [only] if let ExprKind::Text(label) = &only.kind => {
                Ok(Export { label: String::from_utf16_lossy(label), span: only.span })
            }
            _ => Err(Problem::error(self.since(start), "`@export` takes exactly one string")),
        }
    }

    fn function(&mut self) -> Parsed<Function> {
        self.advance();
        let name = self.word("the name of a function")?;
        self.expect_mark(b'(')?;
        let parameters = self.separated(b')', |parser| {
            let name = parser.word("the name of a parameter")?;
            parser.expect(Kind::Mark(b':'), "`: any` or `: bool`")?;
            Ok((name, parser.word("`any` or `bool`")?))
        })?;
        let is_once = self.eat(Kind::Keyword(Keyword::Once));
        self.expect(Kind::Arrow, "`->` and a return type, such as `-> void`")?;
        let result = self.word("a return type")?;
        self.returns_value = &self.names[result.name] != "void";
        Ok(Function { name, parameters, is_once, result, body: self.block()? })
    }

    fn hat(&mut self) -> Parsed<Item> {
        self.returns_value = false;
        let callee = self.path()?;
        let span = callee.span;
        let has_arguments = self.is_at(b'(');
        let call = if has_arguments || self.is_at(b'{') { Some(self.call(callee)?) } else { None };
        call.filter(|call| call.block.is_some()).map(Item::Hat).ok_or_else(|| {
            let name = self.session.sources.text(span);
            let place =
                "a statement must be inside a function, or a hat such as `event.start { ... }`";
            let advice = match name.split_once('.') {
                Some((base, _)) => habits::for_value(base),
                None => habits::for_callee(name).filter(|_| has_arguments),
            };
            if let Some(advice) = advice {
                return habits::not_fuse(span, name, advice).note(place);
            }
            Problem::error(span, format!("`{name}` starts no declaration or hat"))
                .note(place)
                .suggest(name, ["let", "global", "fn", "module", "import", "extern", "namespace"])
        })
    }

    fn module(&mut self) -> Parsed<Item> {
        self.advance();
        let name = self.word("the name of a module")?;
        if self.eat(Kind::Assign(None)) {
            let mut path = vec![self.word("the name of a module")?];
            while self.eat_mark(b'.') {
                path.push(self.word("the name of a module")?);
            }
            return Ok(Item::Alias(name, path));
        }
        let open = self.expect_mark(b'{')?;
        let member = |parser: &mut Self| match parser.item()? {
            Item::Import { span, .. } => {
                Err(Problem::error(span, "an import cannot stand in a module"))
            }
            item => Ok(item),
        };
        let items = self.nested(|parser| parser.sequence(Some(open), member))?;
        self.advance();
        Ok(Item::Module(name, items))
    }

    fn namespace(&mut self) -> Parsed<Item> {
        let name = self.declared_name()?;
        let open = self.expect_mark(b'{')?;
        let entries = self.sequence(Some(open), |parser| {
            let Word { name, span } = parser.word("the name of an entry")?;
            parser.expect(Kind::Assign(None), "`=`")?;
            Ok(Entry { key: parser.names[name].to_owned(), span, value: parser.data()? })
        })?;
        self.advance();
        Ok(Item::Namespace(name, entries))
    }

    /// `KEYWORD NAME =`.
    pub fn declared_name(&mut self) -> Parsed<Word> {
        self.advance();
        let name = self.word("a name")?;
        self.expect(Kind::Assign(None), "`=` and a value")?;
        Ok(name)
    }

    fn data(&mut self) -> Parsed<Data> {
        let start = self.token().span;
        let kind = match (self.kind(), self.kind_after()) {
            (Kind::Mark(b'['), _) => DataKind::Array(self.collection(b']', Self::data)?),
            (Kind::Mark(b'{'), _) => DataKind::Object(self.collection(b'}', Self::entry)?),
            (first, second) => {
                let kind = match (first, second) {
                    (Kind::Operator(Operator::Subtract), Kind::Number(number)) => {
                        self.advance();
                        DataKind::Scalar(Scalar::Number(0.0 - number))
                    }
                    (Kind::Number(number), _) => DataKind::Scalar(Scalar::Number(number)),
                    (Kind::Text(text), _) => {
                        DataKind::Scalar(Scalar::Text(self.texts[text].clone()))
                    }
                    (Kind::Bool(truth), _) => DataKind::Scalar(Scalar::Bool(truth)),
                    (Kind::Name(name), _) if &self.names[name] == "null" => DataKind::Null,
                    _ => return Err(self.expected("a string, number, boolean, `null`, `[` or `{`")),
                };
                self.advance();
                kind
            }
        };
        Ok(Data { span: self.since(start), kind })
    }

    /// The commas are optional.
    fn collection<T>(&mut self, close: u8, item: fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        self.advance();
        let mut items = Vec::new();
        while !self.eat_mark(close) {
            items.push(self.nested(item)?);
            self.eat_mark(b',');
        }
        Ok(items)
    }

    fn entry(&mut self) -> Parsed<Entry> {
        let key = match self.kind() {
            Kind::Text(text) => String::from_utf16_lossy(&self.texts[text]),
            Kind::Name(_) | Kind::Keyword(_) => {
                self.session.sources.text(self.token().span).to_owned()
            }
            _ => return Err(self.expected("a key or `}`")),
        };
        let span = self.advance();
        self.expect_mark(b':')?;
        Ok(Entry { key, span, value: self.data()? })
    }
}
