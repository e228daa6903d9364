<?xml version="1.0" encoding="UTF-8"?>
<PEFExchange xmlns="http://www.posc.org/pef">
<UomBlock>
<uomReference uid="m"/>
</UomBlock>
<ExchangeData>
<MEASUREMENT id="first">
<data_values>
<real>1.5</real>
</data_values>
</MEASUREMENT>
</ExchangeData>
</PEFExchange>
