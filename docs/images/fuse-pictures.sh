#!/usr/bin/env bash
# Makes the FUSE pictures in this folder. Run it from the root; ASSEMBLE names a built command.
set -euo pipefail

read -ra assemble <<<"${ASSEMBLE:-cargo run --quiet --release -p assemble-simulators --}"
"${assemble[@]}" run examples/programs/fuse/tree.fuse --stage docs/images/fuse-tree.png
"${assemble[@]}" run examples/programs/fuse/pond/project.yaml --stage docs/images/fuse-pond.gif
