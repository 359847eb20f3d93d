//! Keeps a command from destroying a file that it reads.

use std::path::Path;

use crate::error::Remark;

/// Fails if `output` is one of `inputs`, by whatever path.
pub fn not_an_input<'a>(
    output: &Path,
    inputs: impl IntoIterator<Item = &'a Path>,
) -> Result<(), Remark> {
    let Ok(existing) = output.canonicalize() else { return Ok(()) };
    if inputs.into_iter().any(|input| input.canonicalize().is_ok_and(|input| input == existing)) {
        let message = format!("the output would overwrite the input `{}`", output.display());
        return Err(Remark::new(message).help("write to another file"));
    }
    Ok(())
}
