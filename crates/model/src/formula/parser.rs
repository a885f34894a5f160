//! The grammar of a formula, read by recursive descent:
//!
//! ```text
//! inequality = group (">" | "<") group
//! group      = "1-z" | power { ["*" | "/"] power }
//! power      = factor ["^" exponent]
//! exponent   = ["-"] factor | "(" ["-"] group ")"
//! factor     = number | name | "sqrt" factor | "(" group ")"
//! ```

use super::Parsed;
use super::product::Product;
use super::tokens::Token;

/// The tokens that are still to be read.
pub(super) struct Parser<'a>(pub(super) &'a [Token]);

impl Parser<'_> {
    fn take(&mut self) -> Option<Token> {
        self.0.split_off_first().copied()
    }

    fn skip(&mut self, sign: char) -> bool {
        self.0.first() == Some(&Token::Sign(sign)) && self.take().is_some()
    }

    /// Refuses whatever is left.
    pub(super) fn end(&mut self) -> Parsed<()> {
        match self.take() {
            None => Ok(()),
            extra => Err(unexpected(extra)),
        }
    }

    /// The larger side and the smaller one.
    pub(super) fn inequality(&mut self) -> Parsed<(Product, Product)> {
        let left = self.group()?;
        match self.take() {
            Some(Token::Sign('>')) => Ok((left, self.group()?)),
            Some(Token::Sign('<')) => Ok((self.group()?, left)),
            None => Err("it is no inequality".into()),
            other => Err(unexpected(other)),
        }
    }

    /// A whole formula, a side of an inequality, or what stands in brackets: 1-z, or a product.
    pub(super) fn group(&mut self) -> Parsed<Product> {
        if let [Token::Number(1.0), Token::Sign('-'), Token::Z, rest @ ..] = self.0
            && matches!(rest.first(), None | Some(Token::Sign(')' | '<' | '>')))
        {
            self.0 = rest;
            return Ok(Product { factor: 1.0, powers: [0.0, 1.0, 0.0] });
        }
        let (mut product, mut divided) = (self.power()?, false);
        loop {
            match self.0.first() {
                Some(Token::Sign('*' | '/')) => divided = self.take() == Some(Token::Sign('/')),
                Some(Token::Name(_) | Token::Sqrt | Token::Sign('(')) if divided => {
                    return Err("it is unclear what is divided by; add brackets or *".into());
                }
                Some(Token::Name(_) | Token::Sqrt | Token::Sign('(')) => {}
                Some(&token @ (Token::Sign('+' | '-') | Token::Z)) => {
                    return Err(unexpected(Some(token)));
                }
                _ => return Ok(product),
            }
            product = product.times(self.power()?.raised(if divided { -1.0 } else { 1.0 }));
        }
    }

    fn power(&mut self) -> Parsed<Product> {
        let base = self.factor()?;
        Ok(if self.skip('^') { base.raised(self.exponent()?) } else { base })
    }

    fn exponent(&mut self) -> Parsed<f64> {
        let bracketed = self.skip('(');
        let sign = if self.skip('-') { -1.0 } else { 1.0 };
        let exponent = if bracketed { self.closed()? } else { self.factor()? };
        if exponent.powers != [0.0; 3] {
            return Err("a power must be a number".into());
        }
        Ok(sign * exponent.factor)
    }

    fn factor(&mut self) -> Parsed<Product> {
        match self.take() {
            Some(Token::Number(number)) => Ok(Product::number(number)),
            Some(Token::Name(product)) => Ok(product),
            Some(Token::Sqrt) => Ok(self.factor()?.raised(0.5)),
            Some(Token::Sign('(')) => self.closed(),
            other => Err(unexpected(other)),
        }
    }

    /// A group, and its closing bracket.
    fn closed(&mut self) -> Parsed<Product> {
        let inner = self.group()?;
        match self.take() {
            Some(Token::Sign(')')) => Ok(inner),
            None => Err("a bracket is not closed".into()),
            other => Err(unexpected(other)),
        }
    }
}

fn unexpected(token: Option<Token>) -> String {
    match token {
        None => "it ends too early".into(),
        Some(Token::Z) => "z may only stand in the factor (1-z)".into(),
        Some(Token::Sign('+' | '-')) => {
            "it holds a sum or a sign, and only the factor (1-z) may, in its brackets".into()
        }
        Some(Token::Sign(sign)) => format!("'{sign}' is out of place"),
        Some(Token::Number(number)) => format!("{number} needs * or ^ before it"),
        Some(_) => "a factor is out of place".into(),
    }
}
