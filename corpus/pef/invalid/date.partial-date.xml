<?xml version="1.0" encoding="UTF-8"?>
<PEFExchange xmlns="http://www.posc.org/pef">
<UomBlock>
<uomReference uid="m"/>
</UomBlock>
<ExchangeData>
<MEASUREMENT id="first">
<data_value>
<date><year>2004</year><month>2</month></date>
</data_value>
</MEASUREMENT>
</ExchangeData>
</PEFExchange>
