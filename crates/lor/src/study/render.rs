//! Writing one table. Users' text stays text in every format.

use super::layout::Column;

pub(super) struct Grid<'a> {
    pub(super) caption: String,
    pub(super) columns: Vec<&'a Column>,
    /// Numbers only, row by row.
    pub(super) cells: Vec<Vec<String>>,
    pub(super) notes: Vec<String>,
}

impl Grid<'_> {
    /// The heading and the rows, each column aligned to the right.
    fn aligned(&self, separator: &str) -> Vec<String> {
        let headings = self.columns.iter().map(|column| column.heading.to_string()).collect();
        let rows: Vec<&Vec<String>> = [&headings].into_iter().chain(&self.cells).collect();
        let width = |column: usize| rows.iter().map(|row| row[column].len()).max().unwrap_or(0);
        let widths: Vec<usize> = (0..self.columns.len()).map(width).collect();
        let line = |row: &&Vec<String>| {
            row.iter()
                .zip(&widths)
                .map(|(cell, width)| format!("{cell:>width$}"))
                .collect::<Vec<_>>()
                .join(separator)
        };
        rows.iter().map(line).collect()
    }

    pub(super) fn text(&self) -> String {
        let rows = self.aligned("   ").into_iter().map(|line| format!("  {}", line.trim_end()));
        let lines =
            [one_line(&self.caption).collect()].into_iter().chain(rows).chain(self.notes.iter().cloned());
        lines.map(|line: String| line + "\n").collect()
    }

    pub(super) fn markdown(&self) -> String {
        let mut lines: Vec<String> =
            self.aligned(" | ").into_iter().map(|line| format!("| {line} |\n")).collect();
        lines.insert(1, "|--:".repeat(self.columns.len()) + "|\n");
        format!(
            "### {}\n\n{}\n{}\n",
            markdown_text(&self.caption),
            lines.concat(),
            markdown_text(&self.notes.join(" "))
        )
    }

    pub(super) fn latex(&self) -> String {
        let line = |cells: Vec<String>| format!("    {} \\\\\n", cells.join(" & "));
        let number = |cell: &String| match cell.split_once('e') {
            Some(_) if cell.parse() == Ok(0.0) => "$0$".into(),
            Some((mantissa, exponent)) => format!("${mantissa}{{\\cdot}}10^{{{exponent}}}$"),
            None if cell.is_empty() => String::new(),
            None => format!("${cell}$"),
        };
        let heading = line(self.columns.iter().map(|column| column.latex.into()).collect());
        let body: String = self.cells.iter().map(|row| line(row.iter().map(number).collect())).collect();
        let caption = latex_text(&format!("{}. {}", self.caption, self.notes.join(" ")));
        let alignment = "r".repeat(self.columns.len());
        format!(
            r"\begin{{table}}[htbp]
  \centering\small\setlength\tabcolsep{{4pt}}\renewcommand\arraystretch{{1.2}}
  \begin{{tabular}}{{{alignment}}}
    \hline
{heading}    \hline
{body}    \hline
  \end{{tabular}}
  \caption{{{caption}}}
\end{{table}}
"
        )
    }
}

fn one_line(text: &str) -> impl Iterator<Item = char> {
    text.chars().map(|c| if c.is_control() { ' ' } else { c })
}

/// Quoted as RFC 4180 asks, and with an apostrophe before what a spreadsheet would take for a formula.
pub(super) fn csv_text(text: &str) -> String {
    let guard = if text.starts_with(['=', '+', '-', '@', '\t', '\r']) { "'" } else { "" };
    if text.contains([',', '"', '\n', '\r']) {
        format!("\"{guard}{}\"", text.replace('"', "\"\""))
    } else {
        format!("{guard}{text}")
    }
}

fn markdown_text(text: &str) -> String {
    one_line(text).flat_map(|c| r"\`*_[]<>&|#~$".contains(c).then_some('\\').into_iter().chain([c])).collect()
}

fn latex_text(text: &str) -> String {
    let mut escaped = String::new();
    for c in one_line(text) {
        match c {
            '#' | '$' | '%' | '&' | '_' | '{' | '}' => escaped.extend(['\\', c]),
            '-' if escaped.ends_with('-') => escaped.push_str("{}-"),
            _ => match latex_symbol(c) {
                Some(symbol) => escaped.push_str(&symbol),
                None => escaped.push(c),
            },
        }
    }
    escaped
}

/// What stands for a character that pdfLaTeX, with no package, would misprint or refuse.
fn latex_symbol(c: char) -> Option<String> {
    const GREEK: &str = "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi mathnormal{o} \
                         pi rho varsigma sigma tau upsilon varphi chi psi omega";
    let math = |name: &str| format!("$\\{name}$");
    Some(match c {
        '\\' => r"\textbackslash{}".into(),
        '^' => r"\textasciicircum{}".into(),
        '~' => r"\textasciitilde{}".into(),
        '`' => r"\textasciigrave{}".into(),
        '"' => r"\texttt{\char34}".into(),
        '<' | '>' | '|' => format!("${c}$"),
        '−' => "$-$".into(),
        '≤' => math("le"),
        '≥' => math("ge"),
        '≈' => math("approx"),
        '∂' => math("partial"),
        '∇' => math("nabla"),
        '∞' => math("infty"),
        'Δ' => math("Delta"),
        'Ω' => math("Omega"),
        'α'..='ω' => math(GREEK.split(' ').nth(c as usize - 'α' as usize)?),
        '«' | '»' | 'Ð' | 'Þ' | 'ð' | 'þ' => code_point(c),
        ' '..='ÿ' | '–' | '—' | '‘' | '’' | '“' | '”' | '…' | '€' | 'č' | 'ł' | 'ř' | 'š' | 'ž' =>
        {
            return None;
        }
        _ => code_point(c),
    })
}

fn code_point(c: char) -> String {
    format!("[U+{:04X}]", u32::from(c))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_stays_text() {
        assert_eq!(csv_text("=SUM(1,\"2\")"), "\"'=SUM(1,\"\"2\"\")\"");
        assert_eq!(markdown_text("a_b <i> | c\n"), r"a\_b \<i\> \| c ");
        assert_eq!(
            latex_text(r"5% <a_b> & \x, ρ 熱"),
            r"5\% $<$a\_b$>$ \& \textbackslash{}x, $\rho$ [U+71B1]"
        );
    }
}
