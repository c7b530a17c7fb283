//! Reading the problem that the command line names.

use lor::{Example, Problem, ProblemFile};

use crate::args::InputArgs;
use crate::failure::Failure;
use crate::output::Inputs;

pub(crate) fn read(args: &InputArgs) -> Result<(Problem, Inputs), Failure> {
    let example = args.file.to_str().and_then(Example::named).filter(|_| !args.file.exists());
    let mut file = if args.file.as_os_str() == "-" {
        ProblemFile::from_reader(std::io::stdin().lock())?
    } else if let Some(name) = example.map(Example::name) {
        let hint = format!("to use the built-in problem, run `lor example {name} > {name}.toml` first");
        return Err(Failure::Input(format!("there is no file `{}`; {hint}", args.file.display())));
    } else {
        ProblemFile::open(&args.file)?
    };
    for (name, value) in &args.set {
        file.set(name, value)?;
    }
    Ok((file.problem()?, Inputs { problem: args.file.clone(), mesh: file.mesh_path() }))
}
