<?xml version="1.0" encoding="UTF-8"?>
<PEFExchange xmlns="http://www.posc.org/pef">
<UomBlock>
<uomReference uid="m"/>
</UomBlock>
<ExchangeData>
<GRID id="grid"><identifier><string>grid</string></identifier></GRID>
<PROPERTY_KIND id="porosity"><identifier><string>porosity</string></identifier></PROPERTY_KIND>
<PROPERTY_KIND id="colour"><identifier><string>colour</string></identifier></PROPERTY_KIND>
<MEASUREMENT id="first">
<data_value>
<element>
<propertyFrame>
<gridDescription>
<grid-ref refTo="grid"/>
<descriptor storageOrder="1" count="2"/>
<descriptor storageOrder="2" count="2"/>
</gridDescription>
</propertyFrame>
<leafFrame>
<propertyKind-ref refTo="porosity"/>
<uomRef refTo="#m"/>
<listOfValues>.1 .2 NaN .4</listOfValues>
</leafFrame>
</element>
</data_value>
</MEASUREMENT>
</ExchangeData>
</PEFExchange>
