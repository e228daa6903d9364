<?xml version="1.0" encoding="UTF-8"?>
<PEFExchange xmlns="http://www.posc.org/pef">
<UomBlock>
<uomReference uid="m"/>
</UomBlock>
<ExchangeData>
<WELL id="well7"><identifier><string>well7</string></identifier></WELL>
<MEASUREMENT id="first">
<data_value>
<instance-ref refTo="well7"/>
</data_value>
</MEASUREMENT>
</ExchangeData>
</PEFExchange>
