<?xml version="1.0" encoding="UTF-8"?>
<PEFExchange xmlns="http://www.posc.org/pef">
<UomBlock>
<uomReference uid="m"/>
</UomBlock>
<ExchangeData>
<MEASURMENT id="first">
<data_value>
<real>1.5</real>
</data_value>
</MEASURMENT>
</ExchangeData>
</PEFExchange>
