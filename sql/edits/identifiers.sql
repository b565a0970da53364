-- What is left of an identifier whatever a spreadsheet does to it. It may round the 15th digit.
create or replace temp macro is_long(bare) as strlen(bare) > 15 and regexp_full_match(bare, '[0-9]+');
create or replace temp macro is_rounded(bare) as rtrim(bare[16:], '0') = '';
create or replace temp macro stem(identifier) as
    if(is_long(ltrim(identifier, '0')), ltrim(identifier, '0')[:13] || '+' || strlen(ltrim(identifier, '0')),
        ltrim(identifier, '0'));
