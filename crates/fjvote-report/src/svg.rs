//! SVG in which all text is escaped. Styles and paths are the caller's own, and are written as they are.

use std::fmt::Write;

use crate::format::escape;

/// Elements in the order of drawing, so that later ones are on top.
#[derive(Default)]
pub(crate) struct Svg {
    elements: String,
}

impl Svg {
    /// `style` is empty, or starts with a space.
    pub fn text(&mut self, (x, y): (f64, f64), anchor: &str, style: &str, text: &str) {
        let text = escape(text);
        let _ = write!(self.elements, r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}"{style}>{text}</text>"#);
    }

    pub fn path(&mut self, data: &str, style: &str) {
        if !data.is_empty() {
            let _ = write!(self.elements, r#"<path d="{data}" {style}/>"#);
        }
    }

    /// The title is shown to whoever points at it.
    pub fn circle(&mut self, (x, y): (f64, f64), radius: f64, style: &str, title: &str) {
        let _ = write!(
            self.elements,
            r#"<circle cx="{x:.0}" cy="{y:.0}" r="{radius:.1}" {style}><title>{}</title></circle>"#,
            escape(title)
        );
    }

    /// Draws all of another on top.
    pub fn append(&mut self, other: &Self) {
        self.elements += &other.elements;
    }

    pub fn finish(self, (width, height): (f64, f64), description: &str) -> String {
        format!(
            r##"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" role="img" aria-label="{}" font-family="system-ui, Helvetica, Arial, sans-serif" font-size="12" fill="#222"><rect width="100%" height="100%" fill="#fff"/>{}</svg>"##,
            escape(description.trim()),
            self.elements
        )
    }
}
