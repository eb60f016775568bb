//! A picture as PNG or PDF.
//!
//! The font is DejaVu Sans, which is built in, so a picture is the same on any machine, even one
//! without fonts. The machine's own are searched only for characters that DejaVu lacks.

use std::collections::BTreeSet;
use std::sync::Arc;

use resvg::tiny_skia::{Pixmap, Transform};
use resvg::usvg::fontdb::{Database, Source};
use resvg::usvg::{Group, Node, Options, Tree};

const FAMILY: &str = "DejaVu Sans";
/// A PNG's pixels for each of the SVG's, which is sharp in print and on a dense screen.
const PNG_SCALE: f32 = 2.0;
/// A larger picture is scaled down to this, which takes 256 MB.
const MOST_PIXELS: f32 = 64e6;
/// That of SVG's pixels.
const DOTS_PER_INCH: f32 = 96.0;

/// Why a picture could not be converted.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("the picture cannot be converted ({0}); save it as SVG")]
pub struct ExportError(String);

fn failed(cause: impl ToString) -> ExportError {
    ExportError(cause.to_string())
}

/// A converted picture.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Exported {
    /// The file.
    pub bytes: Vec<u8>,
    /// The characters that no font has, and that are drawn as boxes.
    pub missing: String,
}

fn parse(svg: &str, with_system_fonts: bool) -> Result<Tree, ExportError> {
    let mut fonts = Database::new();
    for face in [dejavu::sans::regular(), dejavu::sans::bold()] {
        fonts.load_font_source(Source::Binary(Arc::new(face)));
    }
    if with_system_fonts {
        fonts.load_system_fonts();
    }
    fonts.set_sans_serif_family(FAMILY);
    let mut options = Options {
        fontdb: Arc::new(fonts),
        ..Options::default()
    };
    // No picture of ours has an image, and no other should make this read a file.
    options.image_href_resolver.resolve_string = Box::new(|_, _| None);
    Tree::from_str(svg, &options).map_err(failed)
}

fn add_missing(group: &Group, missing: &mut BTreeSet<char>) {
    for node in group.children() {
        match node {
            Node::Group(inner) => add_missing(inner, missing),
            Node::Text(text) => {
                let glyphs = text
                    .layouted()
                    .iter()
                    .flat_map(|span| &span.positioned_glyphs);
                missing.extend(
                    glyphs
                        .filter(|glyph| glyph.id.0 == 0)
                        .flat_map(|glyph| glyph.text.chars()),
                );
            }
            Node::Path(_) | Node::Image(_) => {}
        }
    }
}

/// The picture with its text laid out, and the characters that are missing from it.
fn lay_out(svg: &str) -> Result<(Tree, String), ExportError> {
    let with_fonts = |of_system| {
        let tree = parse(svg, of_system)?;
        let mut missing = BTreeSet::new();
        add_missing(tree.root(), &mut missing);
        Ok((tree, String::from_iter(missing)))
    };
    match with_fonts(false)? {
        (tree, missing) if missing.is_empty() => Ok((tree, missing)),
        _ => with_fonts(true),
    }
}

/// An SVG document as PNG, at twice its size.
pub fn png(svg: &str) -> Result<Exported, ExportError> {
    let (tree, missing) = lay_out(svg)?;
    let (width, height) = (tree.size().width(), tree.size().height());
    let scale = PNG_SCALE.min((MOST_PIXELS / (width * height)).sqrt());
    let pixmap = Pixmap::new(
        (width * scale).ceil() as u32,
        (height * scale).ceil() as u32,
    );
    let mut pixmap = pixmap.ok_or_else(|| failed("it has no size"))?;
    resvg::render(
        &tree,
        Transform::from_scale(scale, scale),
        &mut pixmap.as_mut(),
    );
    let bytes = pixmap.encode_png().map_err(failed)?;
    Ok(Exported { bytes, missing })
}

/// An SVG document as one page of PDF, whose lines and text stay lines and text.
pub fn pdf(svg: &str) -> Result<Exported, ExportError> {
    let (tree, missing) = lay_out(svg)?;
    let page = svg2pdf::PageOptions { dpi: DOTS_PER_INCH };
    let bytes =
        svg2pdf::to_pdf(&tree, svg2pdf::ConversionOptions::default(), page).map_err(failed)?;
    Ok(Exported { bytes, missing })
}
