//! A hierarchy of bounding boxes, which stays balanced however strongly a mesh is graded.

use crate::geometry::Bounds;

const LEAF: usize = 8;

/// Node `n` covers a range of `items`; its halves belong to nodes `2n + 1` and `2n + 2`.
#[derive(Clone, Debug)]
pub(crate) struct BoxTree {
    nodes: Vec<Bounds>,
    items: Vec<usize>,
}

impl BoxTree {
    pub(crate) fn new(boxes: &[Bounds]) -> Self {
        let nodes = vec![Bounds::around([]); 2 * boxes.len().div_ceil(LEAF).next_power_of_two()];
        let mut tree = Self { nodes, items: (0..boxes.len()).collect() };
        tree.build(boxes, 0, 0, boxes.len());
        tree
    }

    fn build(&mut self, boxes: &[Bounds], node: usize, start: usize, end: usize) {
        let items = &mut self.items[start..end];
        self.nodes[node] = items.iter().fold(self.nodes[node], |bounds, &item| bounds.join(boxes[item]));
        if items.len() > LEAF {
            let centre = |item: &usize| boxes[*item].0.map(|[low, high]| low + high);
            let [width, height] = Bounds::around(items.iter().map(centre)).sides();
            let (axis, half) = (usize::from(height > width), items.len() / 2);
            items.select_nth_unstable_by(half, |a, b| centre(a)[axis].total_cmp(&centre(b)[axis]));
            self.build(boxes, 2 * node + 1, start, start + half);
            self.build(boxes, 2 * node + 2, start + half, end);
        }
    }

    /// The first answer of `test`, which is asked about every item whose box meets `query`, and a few more.
    pub(crate) fn find<T>(&self, query: Bounds, mut test: impl FnMut(usize) -> Option<T>) -> Option<T> {
        self.search(0, &self.items, query, &mut test)
    }

    fn search<T>(
        &self,
        node: usize,
        items: &[usize],
        query: Bounds,
        test: &mut impl FnMut(usize) -> Option<T>,
    ) -> Option<T> {
        if !self.nodes[node].meets(query) {
            return None;
        }
        if items.len() <= LEAF {
            return items.iter().find_map(|&item| test(item));
        }
        let (first, second) = items.split_at(items.len() / 2);
        self.search(2 * node + 1, first, query, test)
            .or_else(|| self.search(2 * node + 2, second, query, test))
    }
}
