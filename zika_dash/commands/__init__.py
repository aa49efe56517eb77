"""The subcommands of `zika-dash`: each public module here defines one, as `command`."""
