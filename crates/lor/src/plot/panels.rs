//! Laying out equal panels that keep the shape of a domain.

use super::scene::{Area, Point};

/// The width that all the panels share.
const ROOM: f64 = 560.0;
/// The least width of a column, which holds a caption.
const CAPTION_WIDTH: f64 = 116.0;
const CAPTION_HEIGHT: f64 = 42.0;
const COLUMN_GAP: f64 = 32.0;
/// A domain that is more slender than this would be a mere line, so it is stretched.
const MAX_ASPECT: f64 = 25.0;
/// The space between the domain and its frame.
const PADDING: f64 = 5.0;

pub(super) struct Panels {
    count: usize,
    columns: usize,
    /// The size of the box around the domain, on the page.
    pub(super) inner: [f64; 2],
    pub(super) stretched: bool,
}

impl Panels {
    /// The arrangement in which `count` pictures of a domain of this `size` come out largest.
    pub(super) fn new(size: [f64; 2], count: usize) -> Self {
        let longest = size[0].max(size[1]);
        let shape = size.map(|length| (length / longest).max(1.0 / MAX_ASPECT));
        let height = if count <= 3 { 460.0 } else { 680.0 };
        let scale = |columns: usize| {
            let across = (ROOM + COLUMN_GAP) / columns as f64 - COLUMN_GAP - 2.0 * PADDING;
            let down = height / count.div_ceil(columns) as f64 - CAPTION_HEIGHT - 2.0 * PADDING;
            (across / shape[0]).min(down.max(20.0) / shape[1])
        };
        let columns = (1..=count.min(4)).rev().max_by(|&a, &b| scale(a).total_cmp(&scale(b))).unwrap_or(1);
        let stretched = size[0].min(size[1]) * MAX_ASPECT < longest;
        Self { count, columns, inner: shape.map(|length| length * scale(columns)), stretched }
    }

    /// The size of one frame.
    pub(super) fn outer(&self) -> [f64; 2] {
        self.inner.map(|length| length + 2.0 * PADDING)
    }

    /// The part of the domain's size by which a frame exceeds it at each end of an `axis`.
    pub(super) fn padding(&self, axis: usize) -> f64 {
        PADDING / self.inner[axis]
    }

    fn pitch(&self) -> [f64; 2] {
        let [width, height] = self.outer();
        [width.max(CAPTION_WIDTH) + COLUMN_GAP, height + CAPTION_HEIGHT]
    }

    /// The size of all the panels with their captions.
    pub(super) fn size(&self) -> [f64; 2] {
        let [across, down] = self.pitch();
        [across * self.columns as f64 - COLUMN_GAP, down * self.count.div_ceil(self.columns) as f64]
    }

    /// The frame of a panel, if the whole starts at `origin`.
    pub(super) fn area(&self, index: usize, origin: Point) -> Area {
        let ([width, height], [across, down]) = (self.outer(), self.pitch());
        let left = origin[0] + across * (index % self.columns) as f64 + (across - COLUMN_GAP - width) / 2.0;
        Area { left, top: origin[1] + down * (index / self.columns) as f64 + CAPTION_HEIGHT, width, height }
    }

    /// Whether a panel is the lowest of its column, and whether it is the first of its row.
    pub(super) fn is_outermost(&self, index: usize) -> [bool; 2] {
        [index + self.columns >= self.count, index.is_multiple_of(self.columns)]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn panels_keep_the_shape_of_the_domain_and_fit_the_page() {
        for count in 2..=12 {
            for aspect in [0.05, 0.5, 1.0, 3.0, 20.0] {
                let panels = Panels::new([1e-6 * aspect, 1e-6], count);
                assert!(
                    (panels.inner[0] / panels.inner[1] / aspect - 1.0).abs() < 1e-12 && !panels.stretched
                );
                assert!(panels.size()[0] < ROOM + 1e-9 && panels.size()[1] < 1000.0, "{count} {aspect}");
            }
        }
        assert!(Panels::new([1.0, 1e-3], 2).stretched);
    }
}
