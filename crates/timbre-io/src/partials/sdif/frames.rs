//! The binary layout of SDIF, whatever its frames mean. All numbers are big-endian.

use std::io::{self, Write};

use timbre_core::Error;

use super::Kind;
use crate::bytes::{Endian, Reader};
use crate::format_error;
use crate::output::Output;

pub(crate) const SIGNATURE: Kind = *b"SDIF";
const SDIF_VERSION: u32 = 3;
const STANDARD_TYPES_VERSION: u32 = 1;

// The low byte of a data type is its width.
const F32: u32 = 0x0004;
const F64: u32 = 0x0008;
const TEXT: u32 = 0x0301;

/// The data of a matrix is padded to a multiple of this many bytes.
const ALIGNMENT: usize = 8;

/// The header of a frame.
pub(super) struct Frame {
    pub(super) kind: Kind,
    pub(super) time_secs: f64,
    pub(super) stream: u32,
}

/// A matrix, whose data still lies in the file.
pub(super) struct Matrix<'a> {
    pub(super) kind: Kind,
    pub(super) data: &'a [u8],
    data_type: u32,
    columns: usize,
}

/// One row of a matrix of floats.
pub(super) struct Row<'a> {
    data: &'a [u8],
    data_type: u32,
}

impl Row<'_> {
    /// The value in `column`, if the matrix has that many.
    pub(super) fn get(&self, column: usize) -> Option<f64> {
        if self.data_type == F32 {
            self.data.as_chunks().0.get(column).map(|&bytes| f32::from_be_bytes(bytes).into())
        } else {
            self.data.as_chunks().0.get(column).map(|&bytes| f64::from_be_bytes(bytes))
        }
    }

    /// The first `N` values, which the type of the matrix requires.
    pub(super) fn required<const N: usize>(&self) -> Result<[f64; N], Error> {
        let mut values = [0.0; N];
        for (column, value) in values.iter_mut().enumerate() {
            let too_few = || format_error(format!("it has {column} columns, and needs {N}"));
            *value = self.get(column).ok_or_else(too_few)?;
        }
        Ok(values)
    }
}

impl<'a> Matrix<'a> {
    pub(super) fn rows(&self) -> Result<impl Iterator<Item = Row<'a>>, Error> {
        let data_type = self.data_type;
        if !self.data.is_empty() && !matches!(data_type, F32 | F64) {
            return Err(format_error(format!("its data type is {data_type:#06x}, not a float")));
        }
        // `max(1)` is for a matrix with no columns, which has no data either.
        let row_bytes = self.columns.saturating_mul(width(data_type)).max(1);
        Ok(self.data.chunks_exact(row_bytes).map(move |data| Row { data, data_type }))
    }
}

fn width(data_type: u32) -> usize {
    (data_type & 0xff) as usize
}

/// Calls `visit` for each frame of the file, with its matrices.
pub(super) fn read_frames(
    bytes: &[u8],
    mut visit: impl FnMut(&Frame, &[Matrix]) -> Result<(), Error>,
) -> Result<(), Error> {
    let cut_short = |part: &str| format_error(format!("damaged SDIF: {part} is cut short"));
    let mut file = Reader::new(bytes, Endian::Big);
    let header_size = file.tag().and_then(|_signature| file.u32());
    header_size.and_then(|size| file.take(size.into())).ok_or_else(|| cut_short("the header"))?;
    let mut matrices = Vec::new();
    while !file.rest().is_empty() {
        let offset = bytes.len() - file.rest().len();
        let frame = read_frame(&mut file, &mut matrices)
            .ok_or_else(|| cut_short(&format!("the frame at byte {offset}")))?;
        visit(&frame, &matrices).map_err(|error| {
            error.at(format!("the {} frame at byte {offset}", frame.kind.escape_ascii()))
        })?;
    }
    Ok(())
}

fn read_frame<'a>(file: &mut Reader<'a>, matrices: &mut Vec<Matrix<'a>>) -> Option<Frame> {
    // Loris writes wrong sizes, so only the matrices tell where a frame ends.
    let (kind, _size) = (file.tag()?, file.u32()?);
    let frame = Frame { kind, time_secs: f64::from_bits(file.u64()?), stream: file.u32()? };
    matrices.clear();
    for _ in 0..file.u32()? {
        let (kind, data_type, rows, columns) = (file.tag()?, file.u32()?, file.u32()?, file.u32()?);
        let values = u64::from(rows) * u64::from(columns);
        let data = file.take(values.checked_mul(width(data_type) as u64)?)?;
        file.take_up_to(padding(data.len()).len() as u64);
        matrices.push(Matrix { kind, data, data_type, columns: columns as usize });
    }
    Some(frame)
}

fn padding(len: usize) -> &'static [u8] {
    &[0; ALIGNMENT][..len.next_multiple_of(ALIGNMENT) - len]
}

/// Writes frames that each hold one matrix of the frame's own type.
pub(super) struct Writer<'a, 'file> {
    out: &'a mut Output<'file>,
    data: Vec<u8>,
}

impl<'a, 'file> Writer<'a, 'file> {
    /// Starts a file with its header.
    pub(super) fn new(out: &'a mut Output<'file>) -> io::Result<Self> {
        out.write_all(&SIGNATURE)?;
        write_words(out, [8, SDIF_VERSION, STANDARD_TYPES_VERSION])?;
        Ok(Self { out, data: Vec::new() })
    }

    pub(super) fn text(&mut self, frame: &Frame, text: &str) -> io::Result<()> {
        self.data.clear();
        self.data.extend(text.bytes().chain([0]));
        self.finish_frame(frame, TEXT, 1)
    }

    /// Writes `values` row by row, as `f32` if that loses nothing.
    pub(super) fn floats(
        &mut self,
        frame: &Frame,
        columns: usize,
        values: &[f64],
    ) -> io::Result<()> {
        self.data.clear();
        if values.iter().all(|&value| f64::from(value as f32) == value) {
            self.data.extend(values.iter().flat_map(|&value| (value as f32).to_be_bytes()));
            self.finish_frame(frame, F32, columns)
        } else {
            self.data.extend(values.iter().flat_map(|value| value.to_be_bytes()));
            self.finish_frame(frame, F64, columns)
        }
    }

    fn finish_frame(&mut self, frame: &Frame, data_type: u32, columns: usize) -> io::Result<()> {
        /// The bytes of the frame's header and of its matrix's header that count towards its size.
        const HEADER_BYTES: usize = 16 + 16;
        let Self { out, data } = self;
        let padding = padding(data.len());
        let size = i32::try_from(HEADER_BYTES + data.len() + padding.len()).map_err(|_| {
            io::Error::new(io::ErrorKind::FileTooLarge, "an SDIF frame would pass 2 GiB")
        })?;
        let rows = data.len() / (columns * width(data_type));
        out.write_all(&frame.kind)?;
        out.write_all(&size.to_be_bytes())?;
        out.write_all(&frame.time_secs.to_be_bytes())?;
        write_words(out, [frame.stream, 1])?;
        out.write_all(&frame.kind)?;
        write_words(out, [data_type, rows as u32, columns as u32])?;
        out.write_all(data)?;
        out.write_all(padding)
    }
}

fn write_words<const N: usize>(out: &mut Output, words: [u32; N]) -> io::Result<()> {
    out.write_all(words.map(u32::to_be_bytes).as_flattened())
}
