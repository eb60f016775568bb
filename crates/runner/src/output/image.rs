//! The formats that a picture is saved in.

use std::path::Path;

use dcf_plot::export;

use crate::error::{Error, Result, refuse};

/// A picture's format.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ImageFormat {
    /// As it is drawn.
    Svg,
    /// At twice the size.
    Png,
    /// One page, with lines and text.
    Pdf,
}

/// A picture as the bytes of a file.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Image {
    /// The file.
    pub bytes: Vec<u8>,
    /// The characters that could not be drawn, in words.
    pub warnings: Vec<String>,
}

impl ImageFormat {
    /// By the ending of a file's name. Without one it is SVG.
    pub fn of(path: &Path) -> Result<Self, Error> {
        let ending = path
            .extension()
            .map(|ending| ending.to_string_lossy().to_lowercase());
        match ending.as_deref() {
            None | Some("svg") => Ok(Self::Svg),
            Some("png") => Ok(Self::Png),
            Some("pdf") => Ok(Self::Pdf),
            Some(_) => refuse!(
                "{}: plots are SVG, PNG or PDF; use {}, or end it in .png or .pdf",
                path.display(),
                path.with_extension("svg").display()
            ),
        }
    }

    /// An SVG document in this format.
    pub fn convert(self, svg: &str) -> Result<Image, Error> {
        let exported = match self {
            Self::Svg => {
                return Ok(Image {
                    bytes: svg.into(),
                    warnings: Vec::new(),
                });
            }
            Self::Png => export::png(svg),
            Self::Pdf => export::pdf(svg),
        };
        let export::Exported { bytes, missing, .. } = exported.map_err(Error::input)?;
        let warning = format!(
            "no font on this machine has these characters, so the picture has boxes for them: {missing}; install one, or save it as SVG"
        );
        Ok(Image {
            bytes,
            warnings: Vec::from_iter((!missing.is_empty()).then_some(warning)),
        })
    }
}
