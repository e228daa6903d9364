<?xml version="1.0" encoding="UTF-8"?>
<PEFExchange xmlns="http://www.posc.org/pef">
<UomBlock>
<uomReference uid="m"/>
</UomBlock>
<ExchangeData>
<MEASUREMENT id="first">
<data_value>
<instance instanceType="well">
<key><string>7/11-A</string></key>
</instance>
</data_value>
</MEASUREMENT>
</ExchangeData>
</PEFExchange>
