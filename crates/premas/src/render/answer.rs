//! What every answer gives for printing, and the forms that are made of it.

use std::io::{self, Write};

use premas_cluster::Executor;
use premas_syntax::text::MonomialTexts;
use premas_syntax::{Document, Format, Item};

use super::entry::Form;
use super::long_list::LongList;
use super::long_polynomials::LongPolynomials;
use crate::parts::Output;
use crate::{Error, Trust};

/// How text is laid out.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Style {
    /// Every digit, radius and term, one polynomial a line.
    pub is_full: bool,
    /// Long polynomials are shortened.
    pub is_for_terminal: bool,
}

/// The two methods that every solver's answer has as fields.
macro_rules! from_fields {
    () => {
        fn variables(&self) -> &[String] {
            &self.variables
        }

        fn trust(&self) -> Option<&$crate::Trust> {
            Some(&self.trust)
        }
    };
}

pub(super) use from_fields;

/// The result is the fields, the long list and the trust. The text is the head, the list, the tail and the trust.
pub(crate) trait Render: Send + Sync {
    fn variables(&self) -> &[String];
    /// `None` for what is no solver's answer.
    fn trust(&self) -> Option<&Trust>;
    fn fields(&self) -> Vec<(String, Item)>;
    fn head(&self, style: Style) -> String;

    /// The variables, and then any that only the answer has.
    fn names(&self) -> &[String] {
        self.variables()
    }

    fn long_list(&self, _is_for_text: bool) -> Option<LongList<'_>> {
        None
    }

    /// The exponents of the monomials that the entries of the long list name by their places.
    fn monomials(&self) -> &[Vec<u32>] {
        &[]
    }

    /// Each of its lines follows a line end.
    fn tail(&self) -> String {
        String::new()
    }

    /// What starts the line of the trust: a comment sign, where the text can be read back as a problem.
    fn comment(&self) -> &'static str {
        ""
    }

    /// For standard error.
    fn warnings(&self) -> &[String] {
        &[]
    }

    /// For an answer that has solutions.
    fn solutions(&self) -> &[crate::SolutionBox] {
        &[]
    }

    fn document(&self) -> Document {
        let mut fields = self.fields();
        if let Some(list) = self.long_list(false) {
            fields.insert(
                list.place,
                (
                    list.key.into(),
                    (0..list.count).map(list.entry).map(|entry| entry.into_item(self.monomials())).collect(),
                ),
            );
        }
        fields.extend(self.trust().map(|trust| ("trust".into(), Item::plain(trust))));
        Document { names: self.names().to_vec(), listed: self.variables().len(), result: fields.into() }
    }

    fn exported(&self, format: Format) -> Result<String, Error> {
        Ok(self.document().export(format)?)
    }

    /// The fields, with each [long polynomial](LongPolynomials) set aside.
    fn short_fields<'a>(&'a self, _long: &mut LongPolynomials<'a>) -> Vec<(String, Item)> {
        self.fields()
    }

    /// The [document](Render::document) as JSON, without ever holding all of the long list.
    fn write_json(&self, out: &mut dyn Output, executor: &mut Executor) -> io::Result<()> {
        let (names, mut before) = (self.names(), '{');
        let mut key = |out: &mut dyn Write, key: &str| write!(out, "{}\"{key}\":", std::mem::replace(&mut before, ','));
        let list = self.long_list(false);
        let mut long = LongPolynomials::default();
        for (place, field) in self.short_fields(&mut long).into_iter().map(Some).chain([None]).enumerate() {
            if let Some(list) = list.as_ref().filter(|list| list.place == place) {
                key(out, list.key)?;
                write!(out, "[")?;
                let exponents = self.monomials().to_vec();
                list.write(out, Form { is_json: true, names: names.to_vec(), exponents, ..Form::default() }, executor)?;
                write!(out, "]")?;
            }
            if let Some((name, item)) = field {
                key(out, &name)?;
                long.write(out, &item, names, executor)?;
            }
        }
        if let Some(trust) = self.trust() {
            key(out, "trust")?;
            serde_json::to_writer(&mut *out, trust)?;
        }
        write!(out, "}}")
    }

    /// The text, with a line end after it.
    fn write_text(&self, out: &mut dyn Output, style: Style, executor: &mut Executor) -> io::Result<()> {
        writeln!(out, "{}", self.head(style).trim_end())?;
        if let Some(list) = self.long_list(true) {
            let monomials = MonomialTexts::new(self.monomials(), self.names());
            let exponents = self.monomials().to_vec();
            list.write(out, Form { is_json: false, names: self.names().to_vec(), exponents, monomials }, executor)?;
        }
        if let Some(lines) = self.tail().trim_end().strip_prefix('\n') {
            writeln!(out, "{lines}")?;
        }
        self.trust().map_or(Ok(()), |trust| writeln!(out, "{}Trust: {trust}", self.comment()))
    }

    fn text(&self, style: Style) -> String {
        let mut bytes = Vec::new();
        self.write_text(&mut bytes, style, &mut Executor::inline()).expect("a vector takes any text");
        String::from_utf8_lossy(bytes.trim_ascii_end()).into()
    }
}
