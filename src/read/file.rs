//! The bytes of a file, unpacked.

use super::{too_many, unicode};
use crate::{
    bundle::Bundle,
    error::{Error, Result},
    limits::UNPACKED_BYTES,
};
use flate2::bufread::GzDecoder;
use lzma_rust2::{LzmaReader, XzReader};
use std::{
    fs,
    io::{self, Read},
    path::{Path, PathBuf},
};

/// Four times the dictionary of `xz -9`. A header can ask for gigabytes.
const DICTIONARY_KILOBYTES: u32 = 256 << 10;

/// Files that may have no zero byte, and would then pass for text in some code page.
const BINARY_FORMATS: [(&[u8], &str); 5] = [
    (b"\x28\xb5\x2f\xfd", "packed with zstd"),
    (b"\x04\x22\x4d\x18", "packed with lz4"),
    (b"7z\xbc\xaf", "packed with 7-Zip"),
    (b"BZh91AY&SY", "packed with bzip2"),
    (b"%PDF-", "a PDF document"),
];

pub(super) struct File {
    pub path: PathBuf,
    pub bytes: Vec<u8>,
}

impl File {
    /// `-` is standard input.
    pub fn open(path: &Path) -> Result<File> {
        let piped = path == Path::new("-");
        let path = if piped { Path::new("stdin") } else { path };
        let bytes = if piped {
            read_up_to_limit(io::stdin().lock(), 0)
        } else {
            fs::File::open(path).and_then(|file| read_up_to_limit(&file, file.metadata()?.len()))
        };
        let bytes = bytes.map_err(|cause| match cause.kind() {
            io::ErrorKind::OutOfMemory => blame(path, out_of_memory()),
            _ => Error::io("read", path, &cause),
        })?;
        File::new(path, bytes.ok_or_else(|| blame(path, too_large()))?)
    }

    /// Unpacks `bytes` if they are packed, whatever the name says.
    pub fn new(path: &Path, bytes: Vec<u8>) -> Result<File> {
        let packed = bytes.as_slice();
        let unpacked = match packed {
            [0x1f, 0x8b, ..] => read_up_to_limit(Gzip(GzDecoder::new(packed)), 0),
            [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => {
                read_up_to_limit(XzReader::new_mem_limit(packed, true, DICTIONARY_KILOBYTES), 0)
            }
            _ if is_lzma(path, packed) => LzmaReader::new_mem_limit(packed, DICTIONARY_KILOBYTES, None)
                .and_then(|reader| read_up_to_limit(reader, 0)),
            _ => return Ok(File { path: path.into(), bytes }),
        };
        let error = match unpacked {
            Ok(Some(bytes)) => return Ok(File { path: path.into(), bytes }),
            Ok(None) => too_large(),
            Err(cause) if cause.kind() == io::ErrorKind::OutOfMemory => out_of_memory(),
            Err(cause) => Error::input(format!("cannot unpack the file: {cause}"))
                .with_help("it may be cut short or damaged; copy or pack it again"),
        };
        Err(blame(path, error))
    }

    /// The name counts too, so that a bundle whose first bytes are damaged is not read as a table.
    pub fn is_bundle(&self) -> bool {
        Bundle::has_magic(&self.bytes) || has_extension(&self.path, "gacb")
    }

    pub fn to_bundle(&self) -> Result<Bundle> {
        let bundle = Bundle::from_bytes(&self.bytes)
            .map_err(|fault| blame(&self.path, Error::input(fault.to_string())))?;
        Ok(bundle.is_library().then(|| unicode::composed_bundle(&bundle)).flatten().unwrap_or(bundle))
    }

    pub fn refuse_binary_formats(&self) -> Result<()> {
        let Some((_, what)) = BINARY_FORMATS.iter().find(|(magic, _)| self.bytes.starts_with(magic)) else {
            return Ok(());
        };
        let error = Error::input(format!("this is not a text file: it is {what}"));
        Err(blame(
            &self.path,
            error.with_help("gacc reads text and workbooks, plain or as .gz, .xz or .lzma"),
        ))
    }
}

/// Members end to end, and then the zeros with which tapes and some transfers pad a file.
struct Gzip<'b>(GzDecoder<&'b [u8]>);

impl Read for Gzip<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let (count, rest) = (self.0.read(buffer)?, *self.0.get_ref());
            if count > 0 || buffer.is_empty() || rest.iter().all(|&byte| byte == 0) {
                return Ok(count);
            }
            self.0 = GzDecoder::new(rest);
        }
    }
}

/// The format has no magic, but every packer's defaults start it the same way.
fn is_lzma(path: &Path, bytes: &[u8]) -> bool {
    bytes.starts_with(&[0x5d, 0, 0]) || has_extension(path, "lzma") && bytes.get(1) == Some(&0)
}

fn has_extension(path: &Path, wanted: &str) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(wanted))
}

/// `path` without the extension of a packer.
pub(super) fn unpacked_name(path: &Path) -> PathBuf {
    let packed = ["gz", "xz", "lzma"].iter().any(|extension| has_extension(path, extension));
    if packed { path.with_extension("") } else { path.into() }
}

/// Everything that `reader` gives, or `None` if that is too much.
pub(super) fn read_up_to_limit(reader: impl Read, expected: u64) -> io::Result<Option<Vec<u8>>> {
    if expected > UNPACKED_BYTES {
        return Ok(None);
    }
    let mut bytes = Vec::new();
    bytes.try_reserve_exact(expected as usize)?;
    let mut limited = reader.take(UNPACKED_BYTES);
    limited.read_to_end(&mut bytes)?;
    let more = limited.limit() == 0 && limited.into_inner().read(&mut [0])? > 0;
    bytes.shrink_to_fit();
    Ok((!more).then_some(bytes))
}

pub(super) fn too_large() -> Error {
    too_many("bytes once unpacked", UNPACKED_BYTES, "split the input into several files")
}

fn out_of_memory() -> Error {
    Error::limit("there is not enough memory to hold the file").with_help("allow more, or split the input")
}

pub(super) fn blame(path: &Path, error: Error) -> Error {
    error.in_file(path.display().to_string())
}
