//! Finding small spots and short flashes before the first run.
//!
//! The bound would find them too, but a run that has not resolved its data says little about where else to
//! refine. So the mesh and the steps are first halved until samples see a fair part of what ranges allow.

use lor_formula::{Cell, Formula};
use lor_mesh::Triangulation;
use lor_problem::Field;

use crate::data::Span;
use crate::scheme::Mesh;
use crate::setting::Setting;

/// A datum is seen once the integral of its ranges is at most this many times that of its samples.
const SEEN: f64 = 8.0;

const MOST_PASSES: usize = 45;

/// The most triangles or steps that are added. If they do not suffice, the bound does the search.
const MOST_ADDED: usize = 1500;

pub(super) fn mesh(setting: &Setting<'_>) -> Mesh {
    let first = Mesh::first(setting);
    let (mut mesh, regions) = (first.clone(), 0..setting.sources.len());
    let data = |region: usize| {
        let factors = setting.sources[region].products().iter().map(|[g, _]| g);
        factors.chain([setting.problem.equation(region).initial()]).map(varying).collect::<Vec<_>>()
    };
    let data: Vec<_> = regions.map(data).collect();
    for _ in 0..MOST_PASSES {
        let (cells, mut marks) = (&*mesh.triangulation, vec![0; mesh.origins.len()]);
        for (region, formulas) in data.iter().enumerate() {
            for formula in formulas.iter().flatten() {
                let own: Vec<_> = (0..marks.len()).filter(|&cell| cells.regions()[cell] == region).collect();
                let masses: Vec<_> =
                    own.iter().map(|&cell| on_triangle(setting, formula, cells, cell)).collect();
                unseen(&masses).for_each(|index| marks[own[index]] = 2);
            }
        }
        if marks.iter().all(|&mark| mark == 0) {
            return mesh;
        }
        match mesh.refine(&marks, &[]) {
            Ok(finer) if finer.origins.len() <= first.origins.len() + MOST_ADDED => mesh = finer,
            _ => break,
        }
    }
    first
}

/// Adds to the ends of the steps.
pub(super) fn levels(setting: &Setting<'_>, first: Vec<f64>) -> Vec<f64> {
    let products = setting.sources.iter().chain(&setting.boundary_data).flat_map(|signal| signal.products());
    let (histories, mut levels): (Vec<_>, _) =
        (products.filter_map(|[_, h]| varying(h)).collect(), first.clone());
    for _ in 0..MOST_PASSES {
        let mut middles = Vec::new();
        for formula in &histories {
            let middle = |step: usize| levels[step] + 0.5 * (levels[step + 1] - levels[step]);
            let on_step = |(step, ends): (usize, &[f64])| {
                let [from, to] = setting.switches.step(ends[0], ends[1]).inner;
                let sizes = [
                    formula.inner_range(&Cell::new().t(from, to)).magnitude(),
                    formula.eval(&[0.0; 2], middle(step)),
                ];
                sizes.map(|size| (to - from) * size.abs())
            };
            middles
                .extend(unseen(&levels.windows(2).enumerate().map(on_step).collect::<Vec<_>>()).map(middle));
        }
        if middles.is_empty() {
            return levels;
        } else if levels.len() + middles.len() > first.len() + MOST_ADDED / 10 {
            break;
        }
        levels.extend(middles);
        levels.sort_by(f64::total_cmp);
        levels.dedup();
    }
    first
}

fn varying(field: &Field) -> Option<&Formula> {
    field.formula().filter(|formula| formula.as_constant().is_none())
}

fn on_triangle(setting: &Setting<'_>, formula: &Formula, mesh: &Triangulation, cell: usize) -> [f64; 2] {
    let site = setting.switches.triangle(mesh, cell);
    let most = formula.inner_range(&site.inner(&Span::default())).magnitude();
    [most, formula.eval(&site.position([0.28, 0.33, 0.39]), 0.0).abs()].map(|size| mesh.area(cell) * size)
}

/// The places to halve, given the integral of a datum over each by its range and by a sample.
fn unseen(masses: &[[f64; 2]]) -> impl Iterator<Item = usize> {
    let [allowed, seen] = [0, 1].map(|kind| masses.iter().map(|mass| mass[kind]).sum::<f64>());
    let greatest = masses.iter().map(|[most, sample]| most - sample).fold(0.0, f64::max);
    (0..masses.len())
        .filter(move |&i| allowed > SEEN * seen && masses[i][0] - masses[i][1] >= 0.25 * greatest)
}
