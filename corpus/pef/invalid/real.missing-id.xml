<?xml version="1.0" encoding="UTF-8"?>
<PEFExchange xmlns="http://www.posc.org/pef">
<UomBlock>
<uomReference uid="m"/>
</UomBlock>
<ExchangeData>
<MEASUREMENT>
<data_value>
<real>1.5E3</real>
</data_value>
</MEASUREMENT>
</ExchangeData>
</PEFExchange>
