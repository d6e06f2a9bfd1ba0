# The visible cells of each page of the first release's book. Never edit them: they must keep running.
# The first cell of beyond/multistream.md is an import that the page hid.
allocation.md:
- |
  import twdm
  from twdm.engine import solve
  from twdm.inputs.sets import load_set

  scenario = load_set("paper").scenario(ris_elements=128)
  link = solve(scenario)
  best = twdm.allocate(link.gains, link.noise, method="hicf")
  print(f"β = {best.beta_alice:.4f}, SSR = {best.ssr:.3f} bit/s/Hz")
- |
  from twdm.allocation.hicf import trace
  from twdm.engine import snr_of

  snr = snr_of(
      scenario.replace(
          beamformer="max-slnr", angle_eve_deg=74, distance_eve_m=40
      )
  )
  steps = trace(snr)
- |
  exposed = scenario.replace(angle_eve_deg=64, distance_eve_m=35)
  common = twdm.evaluate(exposed.replace(power_allocation="hicf"))
  pair = twdm.evaluate(exposed.replace(power_allocation="exact-2d"))
  print(f"One share: {common.ssr:.2f}; two: {pair.ssr:.2f} bit/s/Hz")
- |
  judged = twdm.sweep(
      twdm.Scenario(angle_eve_deg=22.5, distance_eve_m=15),
      power_allocation=["equal", "hicf", "exact-2d"],
      eve_receiver=["zf-mrc", "optimal"],
  )["ssr"]
  print(judged.to_pandas().round(2))
appendix.md:
- |
  from twdm.illustrations.appendix import show, show_error
  from twdm.proofs import half_angle, hicf, sextic, solver
- |
  show(sextic.q_checks())
- |
  show(sextic.sextic_checks())
- |
  show(sextic.alpha_checks())
- |
  first, second = sextic.product_checks()
  assert first.holds
  show_error(second)
- |
  show_error(sextic.quotient_rule_check())
- |
  show(sextic.known_root_checks())
- |
  show(sextic.max_sv_checks())
- |
  show(hicf.deflation_checks())
- |
  show(hicf.ferrari_checks())
- |
  show(half_angle.half_angle_checks())
- |
  show(solver.solver_checks())
- |
  show([solver.submodularity_check()])
assumptions.md:
- |
  from twdm.claims.search import score_setting, search
  from twdm.illustrations.scorecard import setups_of

  found = search(setups_of("paper"))
  card = score_setting(found.best())
  for key, value in found.best().items():
      print(f"{key}: {value}")
- |
  import twdm
  from twdm.inputs.sets import load_set

  realistic = load_set("blocked-direct-path").scenario()
  ssr = twdm.sweep(
      realistic.replace(ris_elements=500),
      direct_loss_db=[0, realistic.direct_loss_db],
      surfaces=["none", "both"],
  )["ssr"]
beamforming.md:
- |
  import twdm
  from twdm import engine
  from twdm.inputs.sets import load_set

  paper = load_set("paper").scenario()
- |
  network = engine.solve(paper).network

  for (start, end), response in network.responses["RIS-1"].items():
      print(f"{start:5} to {end:5} |ζ| = {abs(response):.3f}")
- |
  grid = twdm.sweep(
      paper,
      combiner_noise=["printed", "scaled"],
      beamformer=["max-sv", "max-slnr"],
  )
  print(grid["ssr"].to_pandas().round(2))
beyond/eavesdropper.md:
- |
  import twdm

  near = twdm.Scenario(angle_eve_deg=22.5, distance_eve_m=15)
  ssr = twdm.sweep(
      near,
      beamformer=["max-sv", "max-slnr"],
      eve_receiver=["zf-mrc", "optimal"],
  )["ssr"]
  print(ssr.to_pandas().round(2))
- |
  ssr = twdm.sweep(
      near,
      eve_receiver=["zf-mrc", "optimal"],
      antennas_eve=[1, 2, 3, 4, 8, 32],
  )["ssr"]
  print(ssr.to_pandas().round(1))
beyond/hardware.md:
- |
  import twdm

  impaired = twdm.Scenario(
      eve_receiver="optimal",
      eve_angle_error_deg=3,
      phase_bits=2,
      self_interference_db=-60,
  )
  ssr = twdm.sweep(impaired, beamformer=["max-sv", "multistream"])["ssr"]
  print(ssr.to_series().round(2).to_string())
- |
  import numpy as np

  from twdm.linklevel import link_to

  scenario = twdm.Scenario()
  link = link_to("Eve", scenario, twdm.design(scenario))
  run = link.simulate(100_000, np.random.default_rng(0))
  print("          SINR   error rate")
  print(f"analytic  {link.sinr():.3f}  {link.bit_error_rate():.3f}")
  print(f"measured  {run.sinr:.3f}  {run.bit_error_rate:.3f}")
beyond/multistream.md:
- |
  from twdm.illustrations import beyond
- |
  import twdm

  scenario = twdm.Scenario(beamformer="multistream")
  design = twdm.design(scenario)
  watts = (abs(design.message_alice) ** 2).sum(axis=0)
  print(f"SSR: {twdm.evaluate(scenario).ssr:.2f} bit/s/Hz")
  print("Watts in each of Alice's streams:", watts.round(3))
- |
  small = scenario.replace(
      antennas=1,
      surfaces="none",
      distance_bob_m=10,
      distance_eve_m=20,
      angle_eve_deg=10,
  )
  print(f"SSR:   {twdm.evaluate(small).ssr:.2f} bit/s/Hz")
  print(f"Cover: {beyond.cover(small, twdm.design(small)):.2f} bit/s/Hz")
conclusion.md:
- |
  from twdm.illustrations.conclusion import ladder
  from twdm.inputs.sets import load_set

  rates = ladder(load_set("paper").scenario())
  print(rates.diff().dropna().round(2))  # the gain of each step, in bit
errata.md:
- |
  from twdm.claims.errata import algebra, model
  from twdm.illustrations import page
  from twdm.illustrations.errata import effects, overview
- |
  page.table(effects(model.array_gain), ".3f")
- |
  page.table(effects(model.combiner_noise), ".3f")
- |
  page.table(effects(model.eve_rate), ".3f")
- |
  page.table(effects(model.noise_symbol), ".3f")
- |
  page.table(effects(model.own_echo), ".3f")
- |
  page.table(effects(model.half_angle), ".3f")
- |
  page.table(effects(model.projector), ".3f")
- |
  page.table(effects(model.jamming_path), ".3f")
- |
  page.table(effects(model.equal_gain), ".3f")
- |
  page.table(effects(model.phase_reference), ".3f")
- |
  sets = ["paper", "nearby-eve", "crossover"]
  page.table(effects(model.slnr_first_hop, sets), ".3f")
- |
  page.table(effects(algebra.fixed_beams), ".3f")
- |
  page.table(effects(algebra.q2), ".3f")
- |
  page.table(effects(algebra.quotient_rule), ".3f")
- |
  page.table(effects(algebra.leading_coefficient), ".3f")
- |
  page.table(effects(algebra.newton_start), ".3f")
- |
  page.table(effects(algebra.ferrari), ".3f")
figures/ext01.md:
- |
  from twdm.figures import ext01
  from twdm.inputs.notebook import FigureNotebook
- |
  notebook = FigureNotebook("ext01", globals())
  parameter_set = "paper"  # a shipped set's name, or a parameter file
  output_dir = None  # a folder for the PNG, the PDF and the CSV
  # Set any scenario key or axis below, such as: map_points = 200
- |
  setup = notebook.setup()
  table = ext01.compute(setup)
  table
- |
  figure = ext01.plot(table, setup)
  notebook.save(table, figure)
  figure
figures/ext02.md:
- |
  from twdm.figures import ext02
  from twdm.inputs.notebook import FigureNotebook
- |
  notebook = FigureNotebook("ext02", globals())
  parameter_set = "paper"  # a shipped set's name, or a parameter file
  output_dir = None  # a folder for the PNG, the PDF and the CSV
  # Set any scenario key or axis below, such as: antennas_eve = "1:8:1"
- |
  setup = notebook.setup()
  table = ext02.compute(setup)
  table
- |
  figure = ext02.plot(table, setup)
  notebook.save(table, figure)
  figure
figures/ext03.md:
- |
  from twdm.figures import ext03
  from twdm.inputs.notebook import FigureNotebook
- |
  notebook = FigureNotebook("ext03", globals())
  parameter_set = "paper"  # a shipped set's name, or a parameter file
  output_dir = None  # a folder for the PNG, the PDF and the CSV
  # Set any scenario key or axis below, such as: ris_elements = "50:200:50"
- |
  setup = notebook.setup()
  table = ext03.compute(setup)
  table
- |
  figure = ext03.plot(table, setup)
  notebook.save(table, figure)
  figure
figures/ext04.md:
- |
  from twdm.figures import ext04
  from twdm.inputs.notebook import FigureNotebook
- |
  notebook = FigureNotebook("ext04", globals())
  parameter_set = "paper"  # a shipped set's name, or a parameter file
  output_dir = None  # a folder for the PNG, the PDF and the CSV
  # Set any scenario key or axis below, such as: phase_bits = "1:6:1"
- |
  setup = notebook.setup()
  table = ext04.compute(setup)
  table
- |
  figure = ext04.plot(table, setup)
  notebook.save(table, figure)
  figure
figures/ext05.md:
- |
  from twdm.figures import ext05
  from twdm.inputs.notebook import FigureNotebook
- |
  notebook = FigureNotebook("ext05", globals())
  parameter_set = "paper"  # a shipped set's name, or a parameter file
  output_dir = None  # a folder for the PNG, the PDF and the CSV
  # Set any scenario key or axis below, such as: beamformer = "max-slnr"
- |
  setup = notebook.setup()
  table = ext05.compute(setup)
  table
- |
  figure = ext05.plot(table, setup)
  notebook.save(table, figure)
  figure
figures/fig01.md:
- |
  from twdm.figures import fig01
  from twdm.inputs.notebook import FigureNotebook
- |
  notebook = FigureNotebook("fig01", globals())
  parameter_set = "paper"  # a shipped set's name, or a parameter file
  output_dir = None  # a folder for the PNG, the PDF and the CSV
  # Set any scenario key or axis below, such as: angle_eve_deg = 60
- |
  setup = notebook.setup()
  table = fig01.compute(setup)
  table
- |
  figure = fig01.plot(table, setup)
  notebook.save(table, figure)
  figure
figures/fig04.md:
- |
  from twdm.figures import fig04
  from twdm.inputs.notebook import FigureNotebook
- |
  notebook = FigureNotebook("fig04", globals())
  parameter_set = "paper"  # a shipped set's name, or a parameter file
  output_dir = None  # a folder for the PNG, the PDF and the CSV
  # Set any scenario key or axis below, such as: power_dbm = "0:30:5"
- |
  setup = notebook.setup()
  table = fig04.compute(setup)
  table
- |
  figure = fig04.plot(table, setup)
  notebook.save(table, figure)
  figure
figures/fig05.md:
- |
  from twdm.figures import fig05
  from twdm.inputs.notebook import FigureNotebook
- |
  notebook = FigureNotebook("fig05", globals())
  parameter_set = "paper"  # a shipped set's name, or a parameter file
  output_dir = None  # a folder for the PNG, the PDF and the CSV
  # Set any scenario key or axis below, such as: ris_elements = "50:2000:50"
- |
  setup = notebook.setup()
  table = fig05.compute(setup)
  table
- |
  figure = fig05.plot(table, setup)
  notebook.save(table, figure)
  figure
figures/fig06.md:
- |
  from twdm.figures import fig06
  from twdm.inputs.notebook import FigureNotebook
- |
  notebook = FigureNotebook("fig06", globals())
  parameter_set = "paper"  # a shipped set's name, or a parameter file
  output_dir = None  # a folder for the PNG, the PDF and the CSV
  # Set any scenario key or axis below, such as: distance_bob_m = 400
- |
  setup = notebook.setup()
  table = fig06.compute(setup)
  table
- |
  figure = fig06.plot(table, setup)
  notebook.save(table, figure)
  figure
figures/fig07.md:
- |
  from twdm.figures import fig07
  from twdm.inputs.notebook import FigureNotebook
- |
  notebook = FigureNotebook("fig07", globals())
  parameter_set = "paper"  # a shipped set's name, or a parameter file
  output_dir = None  # a folder for the PNG, the PDF and the CSV
  # Set any scenario key or axis below, such as: beta_bob_values = "0.5:1:0.005"
- |
  setup = notebook.setup()
  table = fig07.compute(setup)
  table
- |
  figure = fig07.plot(table, setup)
  notebook.save(table, figure)
  figure
figures/fig08.md:
- |
  from twdm.figures import fig08
  from twdm.inputs.notebook import FigureNotebook
- |
  notebook = FigureNotebook("fig08", globals())
  parameter_set = "paper"  # a shipped set's name, or a parameter file
  output_dir = None  # a folder for the PNG, the PDF and the CSV
  # Set any scenario key or axis below, such as: beta_values = "0.5:1:0.005"
- |
  setup = notebook.setup()
  table = fig08.compute(setup)
  table
- |
  figure = fig08.plot(table, setup)
  notebook.save(table, figure)
  figure
figures/fig09.md:
- |
  from twdm.figures import fig09
  from twdm.inputs.notebook import FigureNotebook
- |
  notebook = FigureNotebook("fig09", globals())
  parameter_set = "paper"  # a shipped set's name, or a parameter file
  output_dir = None  # a folder for the PNG, the PDF and the CSV
  # Set any scenario key or axis below, such as: ris_elements = [64, 128, 256]
- |
  setup = notebook.setup()
  table = fig09.compute(setup)
  table
- |
  figure = fig09.plot(table, setup)
  notebook.save(table, figure)
  figure
index.md:
- |
  import twdm

  scenario = twdm.Scenario(ris_elements=128, power_allocation="hicf")
  print(f"secrecy sum rate: {twdm.evaluate(scenario).ssr:.2f} bit/s/Hz")
introduction.md:
- |
  import twdm
  from twdm.inputs.sets import load_set

  paper = load_set("paper").scenario()  # reads params/paper.yaml
  bare = paper.replace(surfaces="none")

  for beta in (1.0, 0.9):
      result = twdm.evaluate(bare.replace(beta=beta))
      bob, eve = result.rate_bob, result.rate_eve
      print(f"β = {beta}: Bob gets {bob:.2f} bit/s/Hz, Eve {eve:.2f}")
performance.md:
- |
  import time

  import numpy as np

  import twdm

  start = time.process_time()
  grid = twdm.sweep(
      twdm.Scenario(ris_elements=1_000_000),
      angle_eve_deg=np.linspace(1, 179, 400),
      distance_eve_m=np.linspace(5, 150, 250),
  )
  seconds = time.process_time() - start
  print(f"{grid['ssr'].size:,} positions in {seconds:.1f} s")
- |
  from concurrent.futures import ThreadPoolExecutor

  scenario = twdm.Scenario(phases="random", trials=1000, seed=1)
  with ThreadPoolExecutor(2) as pool:
      study = twdm.sweep(
          scenario, executor=pool, ris_elements=[100, 1000]
      )
  print(study[["ssr", "ssr_stderr"]].to_dataframe().round(4))
results.md:
- |
  import twdm
  from twdm.inputs.sets import load_set

  paper = load_set("paper")
- |
  ssr = twdm.sweep(
      paper.scenario(),
      surfaces=["both", "none"],
      ris_elements=[100, 500],
      power_dbm=[20, 27, 40],
  )["ssr"]
  ratio = ssr.sel(surfaces="both") / ssr.sel(surfaces="none")
  print(ratio.to_pandas().round(2))
- |
  ssr = twdm.sweep(
      paper.setup("fig05").scenario,
      beamformer=["max-sv", "max-slnr"],
      combiner_noise=["printed", "scaled"],
      ris_elements=[100, 700, 1000],
  )["ssr"]
  lead = ssr.sel(beamformer="max-sv") - ssr.sel(beamformer="max-slnr")
  print(lead.to_pandas().round(2))
scorecard.md:
- |
  from twdm.claims import FIGURES, score
  from twdm.illustrations import page
  from twdm.inputs.sets import load_set

  paper = load_set("paper")
  card = score({name: paper.setup(name) for name in FIGURES})
  page.markdown(f"**{card.summary()}**")
system-model.md:
- |
  import numpy as np

  import twdm
  from twdm.inputs.sets import load_set

  paper = load_set("paper").scenario()
  design = twdm.design(paper)

  print(f"message {np.linalg.norm(design.message_alice) ** 2:.3f} W")
  print(f"noise   {np.linalg.norm(design.jamming_alice) ** 2:.3f} W")
- |
  result = twdm.evaluate(paper)

  for name in ("rate_alice", "rate_bob", "rate_eve", "ssr"):
      print(f"{name:10} {getattr(result, name):5.2f} bit/s/Hz")
- |
  grid = twdm.sweep(
      paper, array_gain=["none", "ris"], ris_elements=[100, 500]
  )
  print(grid["ssr"].to_pandas().round(2))
