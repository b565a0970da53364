from ratebureau.exhibits.tables import Report
from ratebureau.output.figures import FIGURES, count_figures, write_figures
figures = Report(title="Figures", description="x", file=FIGURES, write=write_figures, count=count_figures)
