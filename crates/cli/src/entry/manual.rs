//! Shell completions and the man page, made from the definitions that parse the arguments.

use clap::Command;
use clap_complete::Shell;
use clap_mangen::Man;

use crate::process::exit::{Exit, Result};
use crate::process::{console, program};

pub(super) fn completions(mut cli: Command, shell: Shell) -> Result {
    // The generator panics on a closed pipe, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut cli, program::name(), &mut script);
    console::print(|out| out.write_all(&script))?;
    Ok(Exit::Success)
}

/// One page for every command.
pub(super) fn man_page(cli: Command) -> Result {
    let mut cli = cli.disable_help_subcommand(true);
    cli.build();
    console::print(|out| {
        let page = Man::new(cli.clone());
        page.render_title(out)?;
        page.render_name_section(out)?;
        page.render_synopsis_section(out)?;
        page.render_description_section(out)?;
        for command in cli.get_subcommands() {
            let (page, mut sections) = (Man::new(command.clone()), Vec::new());
            page.render_synopsis_section(&mut sections)?;
            page.render_description_section(&mut sections)?;
            page.render_options_section(&mut sections)?;
            writeln!(out, ".SH \"THE {} COMMAND\"", command.get_name().to_uppercase())?;
            out.write_all(
                String::from_utf8_lossy(&sections).replace("\n.SH ", "\n.SS ").as_bytes(),
            )?;
        }
        page.render_extra_section(out)?;
        page.render_version_section(out)
    })?;
    Ok(Exit::Success)
}
