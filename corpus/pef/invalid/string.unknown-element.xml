<?xml version="1.0" encoding="UTF-8"?>
<PEFExchange xmlns="http://www.posc.org/pef">
<UomBlock>
<uomReference uid="m"/>
</UomBlock>
<ExchangeData>
<MEASUREMENT id="first">
<data_value>
<string><b>Well</b> 7 &amp; sidetrack</string>
</data_value>
</MEASUREMENT>
</ExchangeData>
</PEFExchange>
