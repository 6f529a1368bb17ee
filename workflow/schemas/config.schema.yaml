$schema: https://json-schema.org/draft/2020-12/schema
description: The study's config. The empty enums are filled from the library's files.

$defs:
  test: &test { enum: [] }
  test_or_default: &test_or_default { enum: [] }
  model: &model { enum: [] }
  check: &check { enum: [] }
  figure_kind: &figure_kind { enum: [] }
  table_kind: &table_kind { enum: [] }

  name: &name
    type: string
    pattern: "^[A-Za-z][A-Za-z0-9_-]*$"
    description: a letter, then letters, digits, _ or -
  text: &text
    type: string
    pattern: "^[^\\x00-\\x1f]*\\n?$"
    description: text on one line
  list: &list { minItems: 1, uniqueItems: true }
  n: &n { type: integer, minimum: 20, maximum: 100000000 }
  replicates: &replicates { type: integer, minimum: 1, maximum: 1000000 }
  calibration: &calibration { enum: [shared, plain, permutation] }
  alternative: &alternative { enum: [greater, less, two-sided] }
  beta: &beta { type: number, exclusiveMinimum: 0, exclusiveMaximum: 1 }
  gamma: &gamma { type: number, exclusiveMinimum: 0, maximum: 20 }
  tests: &tests { <<: *list, type: array, items: *test }
  counts: &counts
    type: object
    propertyNames: *test_or_default
    additionalProperties: { type: integer, minimum: 1, maximum: 100000000 }
  series: &series
    type: [number, array, object]
    minItems: 1
    required: [from, to, step]
    additionalProperties: false
  grid: &grid
    type: array
    minItems: 1
    items:
      type: object
      required: [beta, gamma]
      additionalProperties: false
      properties:
        beta:
          <<: [*series, *beta]
          items: *beta
          properties: { from: *beta, to: *beta, step: *beta }
        gamma:
          <<: [*series, *gamma]
          items: *gamma
          properties: { from: *gamma, to: *gamma, step: *gamma }
  styles: &styles
    type: object
    propertyNames: *test
    additionalProperties:
      type: object
      additionalProperties: false
      properties:
        label: *text
        color:
          type: string
          pattern: "^(#([0-9a-fA-F]{3}){1,2}|(tab:)?[a-z]+)$"
          description: a colour's name, or "#rrggbb" in quotes
        marker: { enum: [o, s, D, d, "^", v, "<", ">", P, X, "*", h, H, p, "+", x, "."] }
        linestyle: { enum: [solid, dashed, dotted, dashdot] }
  margin: &margin
    type: object
    required: [name]
    properties: { name: *name }
    additionalProperties: { type: number }
  tail: &tail { enum: [both, high, low] }
  value: &value { type: [number, string, boolean] }
  values: &values
    <<: [*list, *series]
    type: [number, string, boolean, array, object]
    items: *value
    properties:
      from: *value
      to: *value
      step: *value
    then: { additionalProperties: { type: number }, properties: { step: { type: number, exclusiveMinimum: 0 } } }
    if: { type: object }
  columns: &columns { type: [string, integer, array], items: { type: [string, integer] } }
  runs: &runs { <<: [*list, *name], type: [string, array], items: *name }
  output: &output
    experiment: { <<: [*list, *name], type: [string, array], items: *name }
    tests: *tests
    beta: &chosen { <<: *list, type: [number, string, boolean, array], items: *value }
    where: { type: object, additionalProperties: *chosen }
    run: *runs
    styles: *styles
    caption: *text
  length: &length
    type: [number, string]
    minimum: 0.5
    maximum: 50
    pattern: "^([0-9]+[.]?[0-9]*|[.][0-9]+) ?(mm|cm|in|pt)$"
    description: a number of inches, or one with the unit mm, cm, in or pt, such as 84mm
  sheet: &sheet { type: [string, object] }
  figure_look: &figure_look
    width: *length
    height: *length
    columns: { type: integer, minimum: 1, maximum: 20 }
    font: { <<: *text, minLength: 1 }
    font_size: { type: number, minimum: 4, maximum: 40 }
    xlabel: *text
    xscale: { enum: [linear, log] }
    legend: { enum: [below, above, right, none, upper left, upper right, lower left, lower right] }
    stamp: { type: boolean }
    style_sheet: { type: [string, object, array], items: *sheet }
  table_look: &table_look
    width: *length
    digits: { type: integer, minimum: 1, maximum: 6 }
    float: { type: boolean }
    stamp: { type: boolean }

type: object
required: [n, replicates, level, seed, calibration, draws, permutations, tests, grid, experiments]
additionalProperties: false
properties:
  n: *n
  replicates: *replicates
  level: { type: number, exclusiveMinimum: 0, exclusiveMaximum: 1 }
  seed: { type: integer, minimum: 0, maximum: 1000000000000000 }
  batch: *replicates
  run: *runs
  calibration: *calibration
  draws: { <<: *counts, required: [default] }
  permutations: *counts
  tests: *tests
  grid: *grid
  styles: *styles

  variants:
    type: object
    propertyNames: { <<: *name, pattern: "^[A-Za-z][A-Za-z0-9_]*$", description: "a letter, then letters, digits or _" }
    additionalProperties:
      type: object
      required: [test]
      properties: { test: *test }
      additionalProperties: *value

  margins:
    type: object
    propertyNames: *name
    additionalProperties:
      type: object
      additionalProperties: false
      properties: { x: *margin, y: *margin }

  experiments:
    type: object
    propertyNames: *name
    additionalProperties:
      type: object
      additionalProperties: false
      properties:
        extension: { type: boolean }
        model: *model
        parameters:
          type: [object, array]
          minItems: 1
          additionalProperties: *values
          items: { type: object, additionalProperties: *values }
        together: { type: boolean }
        tail: *tail
        batch: *replicates
        n: { <<: [*list, *n], type: [integer, array], items: *n }
        replicates: *replicates
        tests: *tests
        extra_tests: *tests
        grid: *grid
        calibration: { <<: *list, if: { type: array }, then: { items: *calibration }, else: *calibration }
        alternative: { <<: *list, if: { type: array }, then: { items: *alternative }, else: *alternative }
        margins: { <<: *list, type: [string, array], items: *name }
        contaminated: { <<: *list, type: [boolean, array], items: { type: boolean } }
        both_signs: { type: boolean }
        draws: *counts
        permutations: *counts

  figure_defaults: { type: object, additionalProperties: false, properties: *figure_look }
  table_defaults: { type: object, additionalProperties: false, properties: *table_look }

  figures:
    type: object
    propertyNames: *name
    additionalProperties:
      type: object
      required: [kind, experiment]
      additionalProperties: false
      properties: { <<: [*output, *figure_look], kind: *figure_kind, x: { type: string } }

  tables:
    type: object
    propertyNames: *name
    additionalProperties:
      type: object
      required: [kind, experiment]
      additionalProperties: false
      properties: { <<: [*output, *table_look], kind: *table_kind, x: { type: string } }

  claims:
    type: object
    additionalProperties: false
    properties:
      paper:
        type: object
        required: [experiment]
        additionalProperties: false
        properties: { experiment: *name, run: *name }

  checks:
    type: object
    propertyNames: *check
    additionalProperties: { type: number, exclusiveMinimum: 0 }

  datasets:
    type: object
    propertyNames: *name
    additionalProperties:
      type: object
      required: [files, x, y]
      additionalProperties: false
      properties:
        files: { type: array, minItems: 1, maxItems: 2, items: { type: string } }
        x: { type: [string, integer] }
        y: { type: [string, integer] }
        "on": *columns
        on2: *columns
        where: { type: [string, array], items: { type: string } }
        alleles: { type: string }
        alleles2: { type: string }
        loose_ids: { type: boolean }
        no_header: { type: boolean }
        "null": { enum: [permutation, shift, signs] }
        tail: *tail
        scores:
          if: { type: array }
          then: { minItems: 1, maxItems: 2, items: &score { enum: [z, p, log10p, signed-log10p] } }
          else: *score
        sign: { <<: *columns, minItems: 1, maxItems: 2 }
        noise_correlation:
          { type: [number, string], minimum: -0.99, maximum: 0.99, pattern: "^fit$", description: a number or fit }
        noise_width:
          type: [number, string, array]
          minimum: 1
          pattern: "^fit$"
          description: a number, a list of one or two, or fit
          minItems: 1
          maxItems: 2
          items: { type: number, minimum: 1 }
        universe: { type: integer, minimum: 1 }
        fdr: { type: number, exclusiveMinimum: 0, exclusiveMaximum: 1 }
        methods: *tests
        alternative: *alternative
        resamples: { type: integer, minimum: 1 }
        seed: { type: integer, minimum: 0 }
        epsilon: { type: number, exclusiveMinimum: 0, exclusiveMaximum: 0.5 }
        rho: { type: number, exclusiveMinimum: 0, maximum: 1 }
        decimal: { if: { type: array }, then: { items: &mark { enum: [".", ","] } }, else: *mark }
        encoding: *columns
        sheet: *columns
