create view raw_wcstat as select * exclude (part) from raw_wcstat_records;

select count(*) as landed from raw_wcstat;
