-- classes.sql works these out with the reports, as their standard premium may raise findings about a unit.
create view wcstat_exposures as from wcstat_classes
