//! The commands and flags are kept for ever. `interface.txt` lists them: it may gain a line, and a
//! line may gain a choice or a command, but nothing may be taken from it.

use std::collections::BTreeMap;

use clap::Arg;

#[test]
fn no_two_flags_clash() {
    super::command().debug_assert();
}

/// All about a flag that a script can rely on.
fn describe(flag: &Arg) -> String {
    let mut parts = Vec::from_iter(flag.get_long().map(|name| format!("--{name}")));
    parts.extend(flag.get_short().map(|letter| format!("-{letter}")));
    if flag.get_action().takes_values() {
        let choices: Vec<_> = flag.get_possible_values();
        let choices: Vec<&str> = choices.iter().map(|choice| choice.get_name()).collect();
        match choices[..] {
            [] => parts.push(flag.get_value_names().unwrap()[0].to_string()),
            _ => parts.push(choices.join("|")),
        }
        parts.extend(flag.get_default_values().iter().map(|it| format!("={}", it.display())));
    }
    parts.extend(matches!(flag.get_action(), clap::ArgAction::Append).then(|| "...".to_owned()));
    parts.extend(flag.is_required_set().then(|| "(required)".to_owned()));
    parts.join(" ")
}

#[test]
fn the_interface_is_as_it_was_released() {
    let mut command = super::command();
    command.build();
    let mut takers: BTreeMap<String, Vec<&str>> = BTreeMap::new();
    for command in [&command].into_iter().chain(command.get_subcommands()) {
        for flag in command.get_arguments() {
            takers.entry(describe(flag)).or_default().push(command.get_name());
        }
    }
    let found: Vec<String> =
        takers.iter().map(|(flag, commands)| format!("{flag}: {}", commands.join(" "))).collect();
    let frozen: Vec<&str> = include_str!("interface.txt").lines().collect();
    let lost: Vec<_> = frozen.iter().filter(|line| !found.iter().any(|it| it == *line)).collect();
    assert!(lost.is_empty(), "these have gone or changed: {lost:#?}");
    let new: Vec<_> = found.into_iter().filter(|line| !frozen.contains(&line.as_str())).collect();
    assert!(new.is_empty(), "add these to interface.txt, to be kept for ever:\n{}", new.join("\n"));
}
