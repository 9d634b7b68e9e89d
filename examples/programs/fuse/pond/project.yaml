# A fish eats the crumbs that sink into its pond.
# Watch it with `assemble run project.yaml --stage pond.gif`.
stage:
  entry: stage.fuse
  backdrops:
    - { name: pond, path: art/pond.svg, x: 240, y: 180 }
targets:
  - name: Crumb
    entry: crumb.fuse
    visible: false
    costumes:
      - { name: crumb, path: art/crumb.svg, x: 8, y: 8 }
  - name: Fish
    entry: fish.fuse
    x: -150
    y: -60
    rotationStyle: left-right
    costumes:
      - { name: shut, path: art/fish-shut.svg, x: 62, y: 26 }
      - { name: open, path: art/fish-open.svg, x: 62, y: 26 }
