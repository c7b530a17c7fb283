//! VTK's XML formats, for ParaView: one unstructured grid, and a series of them.

use std::io::{self, Write};

use base64::prelude::BASE64_STANDARD;
use base64::write::EncoderWriter;

use super::values::Snapshot;
use crate::json::FORMAT;

/// VTK's numbers for a line and a triangle.
const CELL_TYPES: [u8; 2] = [3, 5];

/// A `.vtu` file.
pub(super) fn grid(snapshot: &Snapshot, out: &mut dyn Write) -> io::Result<()> {
    let Snapshot { time, bound, dimension, samples } = snapshot;
    let (points, cells) = (samples.points().len(), samples.cells().len());
    let in_space = |point: &[f64]| [0, 1, 2].map(|axis| point.get(axis).copied().unwrap_or(0.0));
    let index = |index: usize| (index as i64).to_le_bytes();

    start("UnstructuredGrid", out)?;
    writeln!(out, "<FieldData>")?;
    array(r#"type="Int32" Name="format" NumberOfTuples="1""#, [FORMAT.to_le_bytes()], out)?;
    array(r#"type="Float64" Name="TimeValue" NumberOfTuples="1""#, [time.to_le_bytes()], out)?;
    writeln!(out, "</FieldData>\n<Piece NumberOfPoints=\"{points}\" NumberOfCells=\"{cells}\">")?;
    writeln!(out, r#"<PointData Scalars="u">"#)?;
    array(r#"type="Float64" Name="u""#, samples.values().iter().map(|value| value.to_le_bytes()), out)?;
    array(r#"type="Float64" Name="bound""#, std::iter::repeat_n(bound.to_le_bytes(), points), out)?;
    writeln!(out, "</PointData>\n<Points>")?;
    array(
        r#"type="Float64" NumberOfComponents="3""#,
        samples.points().flat_map(in_space).map(f64::to_le_bytes),
        out,
    )?;
    writeln!(out, "</Points>\n<Cells>")?;
    array(r#"type="Int64" Name="connectivity""#, samples.cells().flatten().copied().map(index), out)?;
    array(r#"type="Int64" Name="offsets""#, (1..=cells).map(|cell| index(cell * (dimension + 1))), out)?;
    array(r#"type="UInt8" Name="types""#, std::iter::repeat_n([CELL_TYPES[dimension - 1]], cells), out)?;
    writeln!(out, "</Cells>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>")
}

/// A `.pvd` file that lists the grids with these `names`, which lie beside it.
pub(super) fn series(times: &[f64], names: &[String], out: &mut dyn Write) -> io::Result<()> {
    start("Collection", out)?;
    for (time, name) in times.iter().zip(names) {
        let name =
            name.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;");
        writeln!(out, r#"<DataSet timestep="{time:?}" part="0" file="{name}"/>"#)?;
    }
    writeln!(out, "</Collection>\n</VTKFile>")
}

fn start(kind: &str, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    writeln!(out, r#"<VTKFile type="{kind}" version="1.0" byte_order="LittleEndian" header_type="UInt64">"#)?;
    writeln!(out, "<{kind}>")
}

/// Inline binary data: the number of bytes and then the bytes, in one run of base64.
fn array<const N: usize>(
    attributes: &str,
    items: impl IntoIterator<Item = [u8; N]>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let bytes = Vec::from_iter(items).into_flattened();
    write!(out, r#"<DataArray {attributes} format="binary">"#)?;
    let mut encoder = EncoderWriter::new(out, &BASE64_STANDARD);
    encoder.write_all(&(bytes.len() as u64).to_le_bytes())?;
    encoder.write_all(&bytes)?;
    writeln!(encoder.finish()?, "</DataArray>")
}
