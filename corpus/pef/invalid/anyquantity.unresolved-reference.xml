<?xml version="1.0" encoding="UTF-8"?>
<PEFExchange xmlns="http://www.posc.org/pef">
<UomBlock>
<uomReference uid="m"/>
</UomBlock>
<ExchangeData>
<QUANTITY_TYPE id="length"><identifier><string>length</string></identifier></QUANTITY_TYPE>
<MEASUREMENT id="first">
<data_value>
<anyquantity>
<quantityValue uom="#m">3</quantityValue>
<quantityType><instance-ref refTo="lenght"/></quantityType>
</anyquantity>
</data_value>
</MEASUREMENT>
</ExchangeData>
</PEFExchange>
